//! The part of a set that lies in one [`Space`].

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::intervals::{Cut, Intervals, Operation, Side};
use super::language::{Language, MANY};
use super::number::is_in_dense_space;
use super::value::{Space, Value, whole};
use base::budget::Unknown;

/// All regions of one space are of one variant.
#[derive(Clone, Debug)]
pub(super) enum Region {
    /// Keys of an ordered space. In a discrete space every cut lies just below an integer.
    Line(Arc<Intervals<Cut>>),
    Words(Arc<Language>),
    /// Each block pairs all its tags with all its texts. No two blocks share a tag.
    Tagged(Arc<[Block]>),
}

#[derive(Clone, Debug)]
pub(super) struct Block {
    pub tags: Language,
    pub texts: Language,
}

impl Region {
    /// The values of an ordered space whose keys lie in `keys`.
    pub fn line(space: Space, keys: Intervals<Cut>) -> Self {
        if !space.is_discrete() {
            return Self::Line(Arc::new(keys));
        }
        let rounded = keys.points().iter().map(|cut| match cut {
            Cut::Start => Cut::Start,
            Cut::At(key, Side::Below) => Cut::At(key.ceil(), Side::Below),
            Cut::At(key, Side::Above) => Cut::At(whole(key.floor().to_integer() + 1), Side::Below),
        });
        Self::Line(Arc::new(Intervals::changing_at(rounded)))
    }

    pub fn words(language: Language) -> Self {
        Self::Words(Arc::new(language))
    }

    pub fn tagged(tags: Language, texts: Language) -> Self {
        Self::Tagged([Block { tags, texts }].into())
    }

    /// Whether `value`, which is of this region's space, is a member.
    pub fn contains(&self, value: &Value) -> bool {
        match self {
            Self::Line(keys) => value.key().is_some_and(|key| {
                // A key that is not of its space stands for a value just above it, nearer than any cut.
                let side = if is_in_dense_space(&key, value.space) { Side::Below } else { Side::Above };
                keys.contains(&Cut::At(key, side))
            }),
            Self::Words(words) => value.text().is_some_and(|text| words.contains(text)),
            Self::Tagged(blocks) => value.text().zip(value.tag()).is_some_and(|(text, tag)| {
                blocks.iter().any(|block| block.tags.contains(tag) && block.texts.contains(text))
            }),
        }
    }

    pub fn combine(&self, other: &Self, operation: Operation) -> Result<Self, Unknown> {
        Ok(match (self, other) {
            (Self::Line(one), Self::Line(other)) => Self::Line(Arc::new(one.combine(other, operation))),
            (Self::Words(one), Self::Words(other)) => Self::words(one.combine(other, operation)?),
            (Self::Tagged(one), Self::Tagged(other)) => {
                Self::Tagged(combine_blocks(one, other, operation)?.into())
            }
            _ => unreachable!("the regions are of one space"),
        })
    }

    /// The number of members, up to [`MANY`].
    pub fn size(&self, space: Space) -> u128 {
        match self {
            Self::Line(keys) => {
                let sizes = keys.spans().map(|span| match span {
                    (Cut::At(from, _), Some(Cut::At(to, _))) if space.is_discrete() => {
                        (to.numer() - from.numer()).to_u128().unwrap_or(MANY)
                    }
                    (Cut::At(from, _), Some(Cut::At(to, _))) if from == to => {
                        is_in_dense_space(from, space).into()
                    }
                    _ => MANY,
                });
                sizes.fold(0, u128::saturating_add)
            }
            Self::Words(words) => words.size(),
            Self::Tagged(blocks) => {
                let sizes = blocks.iter().map(|block| block.tags.size().saturating_mul(block.texts.size()));
                sizes.fold(0, u128::saturating_add)
            }
        }
    }

    /// The members of a region that has few.
    pub fn members(&self, space: Space) -> Vec<Value> {
        match self {
            Self::Line(keys) => {
                let mut members = Vec::new();
                for span in keys.spans() {
                    let (Cut::At(from, _), Some(Cut::At(to, _))) = span else { unreachable!("it is finite") };
                    if space.is_discrete() {
                        let keys =
                            std::iter::successors(Some(from.to_integer()), |key: &BigInt| Some(key + 1));
                        members.extend(
                            keys.take_while(|key| key < to.numer()).map(|key| Value::at(space, whole(key))),
                        );
                    } else if is_in_dense_space(from, space) {
                        members.push(Value::at(space, from.clone()));
                    }
                }
                members
            }
            Self::Words(words) => words.words().iter().map(|word| Value::word(space, word)).collect(),
            Self::Tagged(blocks) => {
                let pairs =
                    blocks.iter().flat_map(|b| b.texts.words().into_iter().cartesian_product(b.tags.words()));
                pairs.map(|(text, tag)| Value::tagged(&text, &tag)).collect()
            }
        }
    }

    /// At least `count` members, or all. In a dense space a key may stand for a member just above it.
    pub fn samples(&self, space: Space, count: usize) -> Result<Vec<Value>, Unknown> {
        let mut samples = Vec::new();
        match self {
            Self::Line(keys) => {
                let keys = keys.spans().flat_map(|(from, to)| keys_between(space, from, to, count));
                samples.extend(keys.map(|key| Value::at(space, key)));
            }
            Self::Words(words) => {
                samples.extend(words.shortest(count)?.iter().map(|word| Value::word(space, word)))
            }
            Self::Tagged(blocks) => {
                for Block { tags, texts } in blocks.iter() {
                    let pairs = texts.shortest(count)?.into_iter().cartesian_product(tags.shortest(count)?);
                    samples.extend(pairs.take(count).map(|(text, tag)| Value::tagged(&text, &tag)));
                }
            }
        }
        Ok(samples)
    }
}

/// `count` keys of one interval of `space`, or all.
fn keys_between(space: Space, from: &Cut, to: Option<&Cut>, count: usize) -> Vec<BigRational> {
    let (low, high) = match (from, to) {
        (Cut::At(low, _), Some(Cut::At(high, _))) => (low.clone(), high.clone()),
        (Cut::At(low, _), _) => (low.clone(), low + whole(count)),
        (_, Some(Cut::At(high, _))) => (high - whole(count), high.clone()),
        _ => (whole(0), whole(count)),
    };
    if space.is_discrete() {
        (0..count).map(|step| &low + whole(step)).take_while(|key| *key < high).collect()
    } else if low == high {
        Vec::from_iter(is_in_dense_space(&low, space).then_some(low))
    } else {
        (1..=count).map(|step| &low + (&high - &low) * whole(step) / whole(count + 1)).collect()
    }
}

/// Splits the tags by the blocks that they lie in, and combines the texts of each part.
fn combine_blocks(left: &[Block], right: &[Block], operation: Operation) -> Result<Vec<Block>, Unknown> {
    let mut blocks = Vec::new();
    for (one, other) in left.iter().cartesian_product(right) {
        let tags = one.tags.combine(&other.tags, Operation::INTERSECTION)?;
        if tags.size() > 0 {
            blocks.push(Block { tags, texts: one.texts.combine(&other.texts, operation)? });
        }
    }
    for (kept, own, others) in [(operation.left, left, right), (operation.right, right, left)] {
        for block in own.iter().filter(|_| kept) {
            let remove = |tags: Language, other: &Block| tags.combine(&other.tags, Operation::DIFFERENCE);
            let tags = others.iter().try_fold(block.tags.clone(), remove)?;
            blocks.push(Block { tags, texts: block.texts.clone() });
        }
    }
    blocks.retain(|block| block.tags.size() > 0 && block.texts.size() > 0);
    Ok(blocks)
}
