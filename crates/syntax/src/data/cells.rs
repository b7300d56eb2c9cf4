//! Cells: the largest sets of values that some data ranges cannot tell apart.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{DataError, Datatypes, Value, ValueSet};
use crate::{DataRangeNode, Literal, Terms};
use base::budget::Unknown;

/// The most cells, and the most intersections that are computed to find them.
const MOST_CELLS: usize = 20_000;
const MOST_INTERSECTIONS: usize = 250_000;

/// Splits the union of the first `covered` of `sets` into cells that no set divides. Each cell comes with
/// the indexes of the sets that contain it.
pub fn cells(sets: &[&ValueSet], covered: usize) -> Result<Vec<(ValueSet, Vec<usize>)>, Unknown> {
    let set_hulls = sets.iter().map(|set| set.hull()).collect_vec();
    let (mut cells, mut hulls) = (Vec::<(ValueSet, Vec<usize>)>::new(), Vec::new());
    let mut intersections = 0;
    for (index, (&set, &hull)) in sets.iter().zip(&set_hulls).enumerate() {
        let complement = set.complement();
        for at in hulls.iter().positions(|&other| hull.meets(other)).collect_vec() {
            intersections += 1;
            let inside = cells[at].0.intersect(set)?;
            if inside.is_empty() {
                continue;
            }
            let outside = cells[at].0.intersect(&complement)?;
            if !outside.is_empty() {
                hulls[at] = inside.hull();
                hulls.push(outside.hull());
                cells.push((outside, cells[at].1.clone()));
                cells[at].0 = inside;
            }
            cells[at].1.push(index);
        }
        if index < covered {
            let mut new = set.clone();
            for earlier in (0..index).rev().filter(|&earlier| hull.meets(set_hulls[earlier])) {
                intersections += 1;
                new = new.intersect(&sets[earlier].complement())?;
                if new.is_empty() {
                    break;
                }
            }
            if !new.is_empty() {
                hulls.push(new.hull());
                cells.push((new, vec![index]));
            }
        }
        if cells.len() > MOST_CELLS {
            return Err(Unknown::Limit(format!("data ranges overlap in more than {MOST_CELLS} ways")));
        } else if intersections > MOST_INTERSECTIONS {
            let cause = format!("overlapping data ranges need more than {MOST_INTERSECTIONS} intersections");
            return Err(Unknown::Limit(cause));
        }
    }
    Ok(cells)
}

impl Datatypes {
    /// Stand-ins for all data values: one literal of `terms` for each value that has one, and `copies` other
    /// values from each cell, or all that it has. Exchanging two of a cell's other values turns a model into a
    /// model. So if any `copies` values can play some part, these can.
    pub fn stand_ins(&self, terms: &Terms, copies: usize) -> Result<(Vec<Literal>, Vec<Value>), DataError> {
        let mut named = FxHashSet::default();
        let is_first = |&literal: &Literal| self.value(terms, literal).is_ok_and(|value| named.insert(value));
        let literals = terms.literals.iter().map(|entry| entry.0).filter(is_first).collect();

        let mut sets = vec![ValueSet::all()];
        for (range, node) in terms.ranges.iter() {
            if let DataRangeNode::Datatype(_) | DataRangeNode::Restricted(..) = node {
                // A range without a meaning is refused where an axiom has it.
                sets.extend(self.set(terms, range));
            }
        }
        let mut others = Vec::new();
        for (cell, inside) in cells(&sets.iter().collect_vec(), 1)? {
            let is_typical = |value: &Value| {
                !named.contains(value)
                    && sets.iter().positions(|set| set.contains(value)).eq(inside.iter().copied())
            };
            others.extend(cell.samples(copies, is_typical)?);
        }
        Ok((literals, others))
    }
}
