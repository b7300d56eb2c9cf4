//! An entailment question as one knowledge base, which is inconsistent exactly if the conclusion follows.

use itertools::Itertools;

use super::entailment::{Counterexample, reduce};
use base::budget::Unknown;
use syntax::{Axiom, Kb, Statement, Survey};

/// `kb` together with the claim that some counterexample of `conclusion` is the case.
pub fn refutation(kb: &Kb, conclusion: &[Statement]) -> Result<Kb, Unknown> {
    let mut result = kb.clone();
    let reduction = reduce(&mut result, &Survey::of(kb), conclusion);
    let mut cases = Vec::new();
    for goal in reduction.goals {
        let exact = match goal.counterexamples {
            Ok(_) if goal.has_placeholders => {
                Err("no knowledge base says just that this axiom is false".into())
            }
            cases => cases,
        };
        let place = kb.place(conclusion[goal.statements[0]].origin);
        cases.extend(exact.map_err(|cause| Unknown::Unsupported(format!("{place}: {cause}")))?);
    }
    result.statements.extend(reduction.definitions);
    reduction.named.into_iter().for_each(|individual| result.terms.individuals.reveal(individual));

    let terms = &mut result.terms;
    let assertions = if let [Counterexample::At(all)] = &cases[..] {
        all.iter().map(|&(individual, class)| (individual, terms.class(class))).collect_vec()
    } else {
        // One fresh individual chooses a counterexample, and reaches other individuals by a fresh role.
        let link = terms.properties.fresh("about");
        let options = cases.into_iter().map(|case| match case {
            Counterexample::Somewhere(class) => terms.class(class),
            Counterexample::At(all) => {
                let parts = all.into_iter().map(|(individual, class)| {
                    let (link, parts) = (terms.role(link), [terms.nominal(individual), terms.class(class)]);
                    let member = terms.and(parts);
                    terms.exists(link, member)
                });
                let parts = parts.collect_vec();
                terms.and(parts)
            }
        });
        let options = options.collect_vec();
        vec![(terms.individuals.fresh("x"), terms.or(options))]
    };
    for (individual, concept) in assertions {
        result.add(Axiom::Instance(individual, concept), None);
    }
    Ok(result)
}
