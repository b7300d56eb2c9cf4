//! The constructions of Glimm and Kazakov, "Role Conjunctions in Expressive Description Logics". Numbers in
//! brackets are those of its axioms.
//!
//! A *row* is a chain of `2^bits` cells along `v`, numbered by a binary counter. Rows form a tree along `r1` and
//! `r2`. Each cell has a side chain along `h` that spells its number in roles, and a conjunction of non-simple
//! roles joins the ends of the side chains of equal numbers in neighbouring rows.

use itertools::{Itertools, iproduct};

use super::dice::Dice;

/// The two roles from a row to the next.
const BRANCHES: [usize; 2] = [1, 2];

/// A counter that starts at zero and must go on to its last value, which is forbidden if not `is_consistent`.
pub(super) fn counter(bits: usize, is_consistent: bool) -> String {
    let mut out = increment(bits);
    say!(out, "not E <= exists v.top\na : Z");
    if !is_consistent {
        say!(out, "E <= bottom");
    }
    out
}

/// [10–14] `Z` is the first value, `E` is the last, and `v` adds one. The paper's [14] keeps a bit that does not
/// flip in some successor only, which lets the others count wrongly. Here it is kept in all.
fn increment(bits: usize) -> String {
    let mut out = String::new();
    say!(out, "Z == {}", (1..=bits).map(|k| format!("not B{k}")).join(" and "));
    say!(out, "E == {}", (1..=bits).map(|k| format!("B{k}")).join(" and "));
    say!(out, "B1 <= forall v.not B1\nnot B1 <= forall v.B1");
    for k in 2..=bits {
        let carry = if k == 2 { String::new() } else { format!(" and Flip{}", k - 1) };
        say!(out, "Flip{k} == B{}{carry}", k - 1);
        say!(out, "Flip{k} and B{k} <= forall v.not B{k}\nFlip{k} and not B{k} <= forall v.B{k}");
        say!(out, "not Flip{k} and B{k} <= forall v.B{k}\nnot Flip{k} and not B{k} <= forall v.not B{k}");
    }
    out
}

/// [15, 18–36, 51] The rows, starting at the individual `origin`. Edges point to the first cell in an odd row and
/// away from it in an even one, so that no path of edges gets further than the next row.
///
/// A side chain repeats the number of its cell. So unlike in the paper, whatever only a cell may do asks for `H0`.
fn rows(bits: usize) -> String {
    let mut out = increment(bits);
    say!(out, "origin : Odd and P0 and Z and H0");
    say!(out, "H0 and Z <= forall r.(H0 and Z)\nH0 <= forall v.H0");
    say!(out, "Odd <= forall r.Even and forall v.Odd and forall h.Odd");
    say!(out, "Even <= forall r.Odd and forall v.Even and forall h.Even");
    for j in 0..3 {
        say!(out, "P{j} <= forall r.P{} and forall v.P{j} and forall h.P{j}", (j + 1) % 3);
        say!(out, "H{bits} and P{j} <= Q{j}");
    }
    for i in BRANCHES {
        say!(out, "role r{i}e <= r{i}\nrole r{i}o <= inv(r{i})\nrole r{i} <= r");
    }
    say!(out, "role ve <= v\nrole vo <= inv(v)");
    say!(out, "H0 and not E and Even <= exists ve.top\nH0 and not E and Odd <= exists inv(vo).top");
    for k in 1..=bits {
        out += &along_side_chains(&format!("B{k}"));
        for (j, sign) in [(0, "not "), (1, "")] {
            say!(out, "H{} and {sign}B{k} and Even <= exists h{k}_{j}e.H{k}", k - 1);
            say!(out, "H{} and {sign}B{k} and Odd <= exists inv(h{k}_{j}o).H{k}", k - 1);
            say!(out, "role h{k}_{j}e <= h\nrole h{k}_{j}o <= inv(h)");
        }
    }
    // `t{i}_{k}_{j}` follows every edge but those of the other branch and those that deny that bit k is j.
    for (i, k, j) in iproduct!(BRANCHES, 1..=bits, 0..2) {
        let t = format!("t{i}_{k}_{j}");
        say!(out, "transitive {t}\nrole {t} <= s{i}_{k}\nrole inv({t}) <= s{i}_{k}");
        let sides = iproduct!(1..=bits, 0..2).filter(|&(bit, value)| bit != k || value == j);
        for edge in sides.map(|(bit, value)| format!("h{bit}_{value}")).chain([format!("r{i}"), "v".into()]) {
            say!(out, "role {edge}e <= {t}\nrole {edge}o <= {t}");
        }
    }
    out
}

/// A side chain agrees with its cell on `class`.
fn along_side_chains(class: &str) -> String {
    format!("{class} <= forall h.{class}\nnot {class} <= forall h.not {class}\n")
}

/// [43, 44, 59–64] Where `here` holds at the end of a side chain, `there` holds at its twin in the next row on
/// `branch`. The level modulo three tells the next row from the one before.
fn transfer(bits: usize, branch: usize, here: &str, there: &str) -> String {
    let twin = (1..=bits).map(|k| format!("s{branch}_{k}")).join(" and ");
    (0..3)
        .map(|j| format!("Q{j} and {here} <= forall ({twin}).(not Q{} or {there})\n", (j + 1) % 3))
        .collect()
}

/// [49, 50, 65, 66] The first cell of a row in `condition` has the rows of `branches` after it: all of them if
/// `junction` is `and`, or some if it is `or`.
fn next_rows(condition: &str, branches: &[usize], junction: &str) -> String {
    let next = |edge: fn(&usize) -> String| branches.iter().map(edge).join(&format!(" {junction} "));
    let (even, odd) = (next(|i| format!("exists r{i}e.top")), next(|i| format!("exists inv(r{i}o).top")));
    format!("H0 and Z and Odd and {condition} <= {even}\nH0 and Z and Even and {condition} <= {odd}\n")
}

/// [37–52] A row is a configuration of a machine with `2^bits` cells. Going right, its universal and existential
/// states take turns to write a bit. Going back, it adds the bits up, and accepts if their parity is the wanted
/// one. So whoever writes the last cell wins.
///
/// The paper has a class for each window of four symbols. A head that stands in a cell needs far fewer: the cell
/// says what it holds next (`Write`), and in which state the head arrives there (`Enter`).
pub(super) fn turing_machine(bits: usize, accepts: bool, dice: &mut Dice) -> String {
    const STATES: [&str; 4] = ["Universal", "Existential", "Sum0", "Sum1"];
    let mut out = rows(bits);
    let wanted = dice.below(2);
    say!(out, "origin : {} and Blank", if accepts { "Universal" } else { "Existential" });
    say!(out, "Blank <= Bit0 and forall v.Blank");

    for (state, other, mode) in [("Universal", "Existential", "Both"), ("Existential", "Universal", "Either")]
    {
        say!(out, "{state} <= {mode}");
        for (bit, i) in BRANCHES.into_iter().enumerate() {
            say!(out, "{state} <= Write{i}Bit{bit} and forall v.Enter{i}{other}");
            say!(out, "{state} and E <= forall inv(v).Enter{i}Sum{bit}");
        }
    }
    for (sum, bit) in iproduct!(0..2, 0..2) {
        let total = sum ^ bit;
        say!(
            out,
            "Sum{sum} and Bit{bit} and not Z <= First and Write1Bit{bit} and forall inv(v).Enter1Sum{total}"
        );
        if total != wanted {
            say!(out, "Sum{sum} and Bit{bit} and Z <= bottom");
        }
    }

    // The cells on either side of the head keep their bits.
    STATES.iter().for_each(|state| say!(out, "{state} <= forall v.Right and forall inv(v).Left"));
    say!(out, "Right <= Idle and forall v.Right\nLeft <= Idle and forall inv(v).Left");
    iproduct!(BRANCHES, 0..2).for_each(|(i, bit)| say!(out, "Idle and Bit{bit} <= Write{i}Bit{bit}"));

    let contents =
        ["Bit0", "Bit1"].map(|bit| ("Write", bit)).into_iter().chain(STATES.map(|state| ("Enter", state)));
    for (verb, content) in contents {
        say!(out, "exists h.{content} <= {content}");
        for i in BRANCHES {
            let next = format!("{verb}{i}{content}");
            say!(out, "{next} <= forall h.{next}");
            out += &transfer(bits, i, &next, content);
        }
    }
    for (mode, branches, junction) in
        [("Both", &BRANCHES[..], "and"), ("Either", &BRANCHES, "or"), ("First", &[1], "and")]
    {
        say!(out, "exists v.{mode} <= {mode}");
        out += &next_rows(mode, branches, junction);
    }
    out
}

/// [53–73] A row holds the two coordinates of a square of a grid, one bit of each in a cell. The last square is
/// a nominal, and inverse-functional roles merge the others from there backwards.
///
/// A step to the right adds one to the tile. A step up adds a constant, or if not `is_tileable`, subtracts the
/// tile from it. That does not commute with a step to the right, which matters only once the tree is a grid.
pub(super) fn tiling(bits: usize, tiles: usize, is_tileable: bool, dice: &mut Dice) -> String {
    let mut out = rows(bits);
    for (axis, i, across) in [("X", 1, 2), ("Y", 2, 1)] {
        let (flips, off) = (format!("Flip{axis}"), format!("not {axis}"));
        say!(out, "origin : Zero{axis}\nZero{axis} <= {off} and forall v.Zero{axis}");
        say!(out, "E <= {flips}\nexists v.({axis} and {flips}) <= {flips}");
        say!(out, "exists v.not ({axis} and {flips}) <= not {flips}");
        out.extend([axis, &flips].map(along_side_chains));
        for (value, opposite) in [(axis, &*off), (&*off, axis)] {
            out += &transfer(bits, i, &format!("{flips} and {value}"), opposite);
            out += &transfer(bits, i, &format!("not {flips} and {value}"), value);
            out += &transfer(bits, across, value, value);
        }
        out += &next_rows(&format!("not ({axis} and {flips})"), &[i], "and");
        say!(out, "inverse functional r{i}");
    }
    say!(out, "H0 and Z and X and FlipX and Y and FlipY <= {{corner}}");

    let constant = dice.below(tiles);
    say!(out, "disjoint {}", (0..tiles).map(|tile| format!("Tile{tile}")).join(", "));
    for tile in 0..tiles {
        let above = (constant + if is_tileable { tile } else { tiles - tile }) % tiles;
        say!(out, "Tile{tile} <= forall r1.Tile{} and forall r2.Tile{above}", (tile + 1) % tiles);
    }
    say!(out, "origin : Tile{}", dice.below(tiles));
    out
}
