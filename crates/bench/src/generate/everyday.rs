//! Models of the kind that people write, each of which strains one part of a reasoner as it grows.
//!
//! Every model is consistent as built. For the answer `no`, one number is off by one, or an assertion denies something
//! that follows only by the reasoning which the family is about.

use itertools::Itertools;

use super::dice::Dice;

/// `stem0, stem1, ...` with `separator` between them.
fn numbered(stem: &str, numbers: impl IntoIterator<Item = usize>, separator: &str) -> String {
    numbers.into_iter().map(|number| format!("{stem}{number}")).join(separator)
}

/// Makes `class` the enumeration of `count` different individuals.
fn enumeration(class: &str, stem: &str, count: usize) -> String {
    let members = numbered(stem, 0..count, ", ");
    let different = if count > 1 { format!("different {members}\n") } else { String::new() };
    format!("{class} == {{{members}}}\n{different}")
}

/// A firm counts its unnamed employees twice: by department, and on its payroll.
pub(super) fn firm(departments: usize, staff: usize, is_consistent: bool) -> String {
    let mut out = String::new();
    say!(out, "functional departmentOf\nfunctional assignedTo\nfunctional employer");
    say!(out, "domain departmentOf : Department\ndomain assignedTo : Employee\ndomain employer : Employee");
    say!(out, "Department <= exists departmentOf.{{acme}} and exactly {staff} inv(assignedTo)");
    say!(out, "Employee <= exists assignedTo.Department and exists employer.{{acme}}");
    say!(out, "acme : exactly {departments} inv(departmentOf)");
    say!(out, "acme : exactly {} inv(employer)", departments * staff + usize::from(!is_consistent));
    out
}

/// Unnamed districts send unnamed delegates of different parties to an assembly with a fixed number of seats.
pub(super) fn council(seats: u64, parties: usize, is_consistent: bool) -> String {
    let mut out = String::new();
    say!(out, "assembly : atmost {seats} inv(seatedIn)\nDelegate <= exists seatedIn.{{assembly}}");
    say!(out, "disjoint {}", numbered("Party", 0..parties, ", "));
    let elected = seats + u64::from(!is_consistent);
    for party in 0..parties as u64 {
        let share = (elected + party) / parties as u64;
        say!(out, "country : exists hasDistrict.atleast {share} sends.(Delegate and Party{party})");
    }
    out
}

/// Named nurses are shared out among named shifts, each of which needs the same number of them.
pub(super) fn roster(shifts: usize, crew: usize, is_consistent: bool) -> String {
    let mut out = enumeration("Nurse", "nurse", shifts * crew - usize::from(!is_consistent));
    say!(out, "functional worksOn\nShift <= exactly {crew} inv(worksOn).Nurse");
    say!(out, "different {}", numbered("shift", 0..shifts, ", "));
    (0..shifts).for_each(|shift| say!(out, "shift{shift} : Shift"));
    out
}

/// A sudoku with boxes of `side` by `side` cells, of which the share `given` is filled in. If it is inconsistent,
/// the first row must do without one digit.
pub(super) fn sudoku(side: usize, given: f64, is_consistent: bool, dice: &mut Dice) -> String {
    let width = side * side;
    let mut digits = (0..width).collect_vec();
    dice.shuffle(&mut digits);
    let mut out = enumeration("Digit", "digit", width);
    say!(out, "functional shows\nCell <= exists shows.Digit\nsymmetric peer");
    for digit in 0..width {
        say!(out, "exists shows.{{digit{digit}}} <= forall peer.forall shows.not {{digit{digit}}}");
    }
    let cells = (0..width).cartesian_product(0..width).collect_vec();
    for (index, &(row, column)) in cells.iter().enumerate() {
        let digit = digits[(row % side * side + row / side + column) % width];
        let is_barred = row == 0 && !is_consistent;
        say!(out, "cell{row}_{column} : Cell");
        if is_barred {
            say!(out, "cell{row}_{column} : forall shows.not {{digit0}}");
        }
        if dice.chance(given) && !(is_barred && digit == 0) {
            say!(out, "(cell{row}_{column}, digit{digit}) : shows");
        }
        for &(other_row, other_column) in &cells[..index] {
            let shares_box = (row / side, column / side) == (other_row / side, other_column / side);
            if row == other_row || column == other_column || shares_box {
                say!(out, "(cell{row}_{column}, cell{other_row}_{other_column}) : peer");
            }
        }
    }
    out
}

/// People who each live in one of a list of towns. For half of them it is not said in which.
pub(super) fn residents(people: usize, towns: usize, is_consistent: bool, dice: &mut Dice) -> String {
    let mut out = enumeration("Town", "town", towns);
    say!(out, "Port == {{{}}}", numbered("town", 0..towns.div_ceil(4), ", "));
    say!(out, "disjoint Resident, Town\nResident <= exactly 1 homeTown.Town");
    say!(out, "Coastal == Resident and exists homeTown.Port");
    say!(out, "Inland == Resident and exists homeTown.(Town and not Port)");
    for person in 0..people {
        say!(out, "person{person} : Resident");
        if dice.chance(0.5) {
            say!(out, "(person{person}, town{}) : homeTown", dice.below(towns));
        }
    }
    if !is_consistent {
        say!(out, "person{} : not Coastal and not Inland", dice.below(people));
    }
    out
}

/// Accounts that are the same because they share a phone number, in groups of `group`.
pub(super) fn accounts(accounts: usize, group: usize, is_consistent: bool) -> String {
    let mut out = String::new();
    say!(out, "inverse functional phone\ndomain phone : Account\nVerified <= Account");
    (0..accounts).for_each(|account| say!(out, "(account{account}, number{}) : phone", account / group));
    (0..accounts).step_by(50 * group).for_each(|account| say!(out, "account{account} : Verified"));
    if !is_consistent {
        say!(out, "account{} : not Verified", group.min(accounts) - 1);
    }
    out
}

/// A family tree, with chains and a transitive role. Everyone descends from the first person.
pub(super) fn kin(people: usize, is_consistent: bool, dice: &mut Dice) -> String {
    let mut out = String::new();
    say!(out, "partition Human : Female, Male\ndomain childOf : Human\nrange childOf : Human");
    say!(out, "inverse childOf, parentOf\nHuman <= atmost 2 childOf");
    say!(out, "role childOf <= descendsFrom\ntransitive descendsFrom");
    say!(out, "role parentOf / parentOf <= grandparentOf\nrole childOf / parentOf <= sharesParentWith");
    say!(out, "Parent == exists parentOf.Human\nGrandparent == exists grandparentOf.Human");
    say!(out, "Mother == Parent and Female\nDescendant == Human and exists descendsFrom.{{human0}}");
    for child in 1..people {
        say!(out, "(human{child}, human{}) : childOf", dice.between(child / 3, child / 2));
        if dice.chance(0.5) {
            say!(out, "human{child} : {}", dice.pick(&["Female", "Male"]));
        }
    }
    if !is_consistent {
        say!(out, "human{} : not Descendant", people - 1);
    }
    out
}

/// Exams with a decimal score each, and grades that are adjoining intervals of scores.
pub(super) fn grades(exams: usize, grades: usize, is_consistent: bool, dice: &mut Dice) -> String {
    let mut out = String::new();
    say!(out, "functional data score");
    for grade in 0..grades {
        say!(out, "Grade{grade} == Exam and exists score.xsd:decimal[>= {grade}, < {}]", grade + 1);
    }
    for exam in 0..exams {
        let grade = dice.below(grades);
        say!(out, "exam{exam} : Exam\n(exam{exam}, {grade}.{:02}) : score", dice.below(100));
        if exam + 1 == exams && !is_consistent {
            say!(out, "exam{exam} : not Grade{grade}");
        }
    }
    out
}

/// Recipes whose lists of ingredients are closed, to be sorted by what they contain.
pub(super) fn menus(recipes: usize, is_consistent: bool, dice: &mut Dice) -> String {
    const INGREDIENTS: usize = 64;
    const VEGETABLES: usize = 40;
    let mut out = String::new();
    say!(out, "disjoint Recipe, {}", numbered("Ingredient", 0..INGREDIENTS, ", "));
    say!(out, "Vegetable == {}", numbered("Ingredient", 0..VEGETABLES, " or "));
    say!(out, "inverse functional uses\nVegetarian == Recipe and forall uses.Vegetable");
    say!(out, "Balanced == Recipe and exists uses.Vegetable and exists uses.not Vegetable");
    say!(out, "Elaborate == Recipe and atleast 5 uses");
    for recipe in 0..recipes {
        let count = dice.between(2, 7);
        let used = dice.distinct(count, if recipe % 3 == 0 { VEGETABLES } else { INGREDIENTS });
        let [each, any] = [("exists uses.Ingredient", " and "), ("Ingredient", " or ")]
            .map(|(stem, separator)| numbered(stem, used.iter().copied(), separator));
        say!(out, "Recipe{recipe} <= Recipe and {each} and forall uses.({any})");
    }
    if !is_consistent {
        say!(out, "dinner : Recipe0 and not Vegetarian");
    }
    out
}

/// Every lower and every upper bound on one role, up to `bounds`.
pub(super) fn sizes(bounds: usize, is_consistent: bool) -> String {
    let mut out = String::new();
    say!(out, "inverse functional contains");
    for bound in 1..=bounds {
        say!(out, "From{bound} == Box and atleast {bound} contains.Box");
        say!(out, "UpTo{bound} == Box and atmost {bound} contains.Box");
    }
    say!(out, "crate : From{bounds} and UpTo{}", bounds - usize::from(!is_consistent));
    out
}

/// Molecules with exact numbers of atoms, to be sorted by sums of those numbers.
pub(super) fn molecules(molecules: usize, is_consistent: bool, dice: &mut Dice) -> String {
    const ELEMENTS: [(&str, usize); 5] =
        [("Carbon", 24), ("Hydrogen", 40), ("Oxygen", 8), ("Nitrogen", 6), ("Chlorine", 4)];
    let mut out = String::new();
    say!(out, "partition Atom : {}", ELEMENTS.iter().map(|element| element.0).join(", "));
    say!(out, "range hasAtom : Atom\ninverse functional hasAtom");
    say!(out, "Light == Molecule and atmost 25 hasAtom\nHeavy == Molecule and atleast 55 hasAtom");
    say!(out, "Soluble == Molecule and atleast 9 hasAtom.(Oxygen or Nitrogen)");
    for molecule in 0..molecules {
        let counts = ELEMENTS.map(|(element, most)| (element, dice.between(1, most)));
        let formula = counts.iter().map(|(element, count)| format!("exactly {count} hasAtom.{element}"));
        say!(out, "Molecule{molecule} <= Molecule and {}", formula.format(" and "));
        if molecule == 0 && !is_consistent {
            let atoms: usize = counts.iter().map(|count| count.1).sum();
            say!(out, "sample : Molecule0 and atleast {} hasAtom", atoms + 1);
        }
    }
    out
}

/// A binary tree whose leaves remember all the choices that led to them, so that they all differ. If it is
/// inconsistent, one leaf is forbidden.
pub(super) fn tree(depth: usize, is_consistent: bool, dice: &mut Dice) -> String {
    let mut out = String::new();
    say!(out, "root : Level0");
    for level in 0..depth {
        let below = format!("Level{}", level + 1);
        say!(
            out,
            "Level{level} <= exists branch.({below} and Left{level}) and exists branch.({below} and not Left{level})"
        );
        say!(out, "{below} <= Past{level}");
        if level > 0 {
            say!(out, "Past{level} <= Past{}", level - 1);
        }
        for sign in ["", "not "] {
            say!(out, "Past{level} and {sign}Left{level} <= forall branch.{sign}Left{level}");
        }
    }
    if !is_consistent {
        let path = (0..depth).map(|level| format!(" and {}Left{level}", dice.pick(&["", "not "]))).join("");
        say!(out, "Level{depth}{path} <= bottom");
    }
    out
}
