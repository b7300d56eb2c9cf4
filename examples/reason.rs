//! Compiles a knowledge base once and asks it several questions: `cargo run --example reason`.

use std::time::Duration;

use autodl::{Cancel, Error, KnowledgeBase, Options, Reasoner, Unknown};

const ZOO: &str = "http://example.org/zoo#";

fn main() -> Result<(), Error> {
    let mut kb = KnowledgeBase::parse("zoo.dl", include_str!("zoo.dl"))?;
    kb.add("simba : Lion")?;

    let cancel = Cancel::default();
    let options = Options::default().timeout(Duration::from_secs(10)).cancelled_by(&cancel);
    let mut reasoner = Reasoner::new(kb, options)?;

    println!("{:?}", reasoner.consistency()?);
    println!("{:?}", reasoner.subsumption(&format!("{ZOO}Elephant"), &format!("{ZOO}Herbivore"))?);
    println!("{:?}", reasoner.entailment("jumbo : Mother and Large")?);
    println!("{:?}", reasoner.instances(&format!("{ZOO}Carnivore"))?);

    // Any thread may stop the reasoner. The result is then an error, which cannot be taken for a "no".
    std::thread::scope(|scope| drop(scope.spawn(|| cancel.cancel())));
    assert!(matches!(reasoner.classify(), Err(Error::Unknown(Unknown::Cancelled))));
    Ok(())
}
