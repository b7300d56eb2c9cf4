//! The data values that keys and rules are applied to.
//!
//! A data variable ranges over all values, but finitely many are *listed*, and only those are bound. That loses
//! nothing. A model stays one when an individual drops the values that no restriction, assertion or rule asks of it,
//! and when two values of one cell that no axiom names are exchanged. So the list has:
//!
//! - each value that a restriction or an assertion singles out;
//! - all of a cell that is too small for every individual to have values of its own;
//! - where a rule can make individuals share a value, enough *stand-ins* from each other cell. Named individuals then
//!   take their values from the list.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::assertions::AssertedValue;
use super::output::{Output, Refusal};
use crate::compile::form::{AtomLit, DataRestriction, Definition, Element, Goal, MOST_VALUES, Meaning, Slot};
use base::budget::Unknown;
use base::index::{Id, IdVec};
use base::literal::Signed;
use solvers::partition::Partition;
use syntax::DataProperty;
use syntax::data::{Value, ValueSet, cells};

/// The data properties that rules use.
#[derive(Default)]
struct PropertiesInRules {
    read: Vec<DataProperty>,
    written: Vec<DataProperty>,
    /// Whether a property is connected to one of those, by inclusions and disjointness.
    is_visible: IdVec<DataProperty, bool>,
    /// Whether it is connected to one whose values a rule copies, or compares with those of a connected property.
    is_shared: IdVec<DataProperty, bool>,
}

fn too_many_values() -> Refusal {
    Unknown::Limit(format!("keys and rules would have to compare more than {MOST_VALUES} unnamed values"))
        .into()
}

/// Lists the data values that rules bind, and gives each the atoms that read and write it.
pub(super) fn name_rule_values(out: &mut Output, asserted: &[AssertedValue]) -> Result<(), Refusal> {
    let usage = usage(out);
    if usage.read.is_empty() && usage.written.is_empty() {
        return Ok(());
    }
    list_named_values(out, asserted, &usage);
    list_unnamed_values(out, &usage)?;
    for (id, value) in out.form.rules.values.clone().iter() {
        let only = ValueSet::singleton(value.clone());
        for &property in &usage.read {
            let atom = out.form.atom(Meaning::Plain);
            let lacks = DataRestriction::universal(Signed::negative(atom), property, only.complement());
            out.form.data.add_universal(lacks);
            out.form.rules.has.insert((property, id), atom);
            out.form.define(Signed::positive(atom), || Definition::HasValue(property, value.clone()));
        }
        for &property in &usage.written {
            let atom = out.form.atom(Meaning::Data);
            let guard = Signed::positive(atom);
            let gives = DataRestriction::one_value(guard, property, value.clone());
            out.form.data.at_leasts.insert(atom, gives);
            out.form.rules.gives.insert((property, id), atom);
            out.form.define(guard, || Definition::HasValue(property, value.clone()));
        }
    }
    Ok(())
}

fn usage(out: &Output) -> PropertiesInRules {
    let properties = &out.form.data.properties;
    let mut connected = Partition::new();
    for (property, form) in properties.iter() {
        form.supers.iter().chain(&form.disjoint).for_each(|&other| connected.join(property, other));
    }
    let leaders: IdVec<DataProperty, _> =
        properties.ids().map(|property| connected.leader(property)).collect();
    let (mut read, mut written, mut shared) = (Vec::new(), Vec::new(), Vec::new());
    for rule in &out.form.rules.rules {
        for slot in (0..rule.slots).map(Slot::new) {
            let own = rule.reads(slot).into_iter().map(|read| read.1).unique().collect_vec();
            let write = rule.write(slot);
            if write.is_some() || !own.iter().map(|&property| leaders[property]).all_unique() {
                shared.extend(own.iter().chain(&write));
            }
            read.extend(own);
            written.extend(write);
        }
    }
    let connected_to = |members: &[DataProperty]| {
        let own: FxHashSet<_> = members.iter().map(|&member| leaders[member]).collect();
        leaders.values().iter().map(|leader| own.contains(leader)).collect()
    };
    PropertiesInRules {
        is_visible: connected_to(&[&read[..], &written].concat()),
        is_shared: connected_to(&shared),
        read: read.into_iter().unique().collect(),
        written: written.into_iter().unique().collect(),
    }
}

fn list_named_values(out: &mut Output, asserted: &[AssertedValue], usage: &PropertiesInRules) {
    let data = &out.form.data;
    let asserted = asserted.iter().filter(|asserted| usage.is_visible[asserted.1]);
    let required = data.at_leasts.values().filter(|rule| usage.is_visible[rule.property]);
    let forms = data.properties.iter().filter(|entry| usage.is_visible[entry.0]);
    let restricted = required
        .filter_map(|rule| rule.values.as_singleton())
        .chain(forms.flat_map(|(_, form)| form.exclusions.keys()));
    for value in asserted.map(|asserted| &asserted.3).chain(restricted.sorted()) {
        out.form.rules.values.intern(value.clone());
    }
}

fn list_unnamed_values(out: &mut Output, usage: &PropertiesInRules) -> Result<(), Refusal> {
    let (data, rules) = (&out.form.data, &out.form.rules);
    let is_open = |rule: &&DataRestriction| usage.is_visible[rule.property] && rule.values.size() > 1;
    let open = data.at_leasts.values().filter(is_open).sorted_by_key(|rule| rule.guard).collect_vec();
    if open.is_empty() {
        return Ok(());
    }
    let forms = data.properties.ids().filter(|&own| usage.is_visible[own]).map(|own| &data.properties[own]);
    let bounds = forms.flat_map(|form| form.universals.iter().chain(&form.at_mosts));
    let restrictions = open.iter().copied().chain(bounds);
    let tested = rules.rules.iter().flat_map(|rule| &rule.body).filter_map(|goal| match goal {
        Goal::InRange(.., values) => Some(values),
        _ => None,
    });
    let sets = restrictions.clone().map(|rule| &rule.values).chain(tested).collect_vec();

    let confined =
        open.iter().map(|rule| rule.property).filter(|&own| usage.is_shared[own]).unique().collect_vec();
    let mut all = restrictions.chain(data.at_leasts.values().filter(|rule| usage.is_visible[rule.property]));
    if !confined.is_empty() && all.any(|rule| rule.opaque.is_some()) {
        return Err("a rule passes on unnamed values of a property with an unknown datatype"
            .to_string()
            .into());
    }
    let each = open.iter().fold(0u64, |sum, rule| sum.saturating_add(rule.count));
    let needed = each.saturating_mul(out.form.named.count_ones(..) as u64);
    let stand_ins = if confined.is_empty() { 0 } else { needed };
    let enough = needed.saturating_add(stand_ins).saturating_add(rules.values.len() as u64);
    let (mut scarce, mut spare, mut room) = (Vec::new(), Vec::new(), MOST_VALUES as u64);
    for (cell, _) in cells(&sets, open.len())? {
        let is_scarce = cell.size() < enough;
        room =
            room.checked_sub(if is_scarce { cell.size() } else { stand_ins }).ok_or_else(too_many_values)?;
        if is_scarce {
            scarce.extend(cell.members(MOST_VALUES).into_iter().flatten());
        } else if stand_ins > 0 {
            spare.push(cell.samples(stand_ins as usize, |value| rules.values.find(value).is_none())?);
        }
    }
    for value in scarce {
        out.form.rules.values.intern(value);
    }
    if !confined.is_empty() {
        confine(out, &confined, &spare);
    }
    Ok(())
}

/// Lists the `stand_ins` of each cell, and confines the `properties` of named individuals to listed values.
///
/// An individual chooses how many stand-ins it may use: one from each cell, two, four and so on. The last option
/// allows all, and the first keeps the nogoods short as long as it will do.
fn confine(out: &mut Output, properties: &[DataProperty], stand_ins: &[Vec<Value>]) {
    let most = stand_ins.iter().map(Vec::len).max().unwrap_or(0);
    let named = out.form.named.ones().map(Element::new).collect_vec();
    let mut options = vec![AtomLit::negative(out.marker(named.into_iter()))];
    for width in (0..=most.next_power_of_two().ilog2()).map(|power| 1 << power) {
        for value in stand_ins.iter().flat_map(|values| values.iter().take(width)) {
            out.form.rules.values.intern(value.clone());
        }
        let listed: ValueSet = out.form.rules.values.iter().map(|entry| entry.1.clone()).collect();
        let option = Signed::positive(out.form.atom(Meaning::Plain));
        for &property in properties {
            out.form.data.add_universal(DataRestriction::universal(option, property, listed.clone()));
        }
        options.push(option);
    }
    out.form.clause(&options);
}
