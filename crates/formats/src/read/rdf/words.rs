//! The IRIs that have a meaning in the mapping from RDF to OWL.

use syntax::vocabulary::{OWL, RDF, RDFS, SWRL};

macro_rules! words {
    ($($namespace:ident: $($word:ident $local:literal)*;)*) => {
        /// A reserved IRI.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(super) enum Word { $($($word,)*)* }

        /// Each word with its namespace and local name, in the order of [`Word`].
        pub(super) const WORDS: &[(Word, &str, &str)] = &[$($((Word::$word, $namespace, $local),)*)*];
    };
}

words! {
    RDF: Type "type" First "first" Rest "rest" Nil "nil" List "List" Property "Property";
    RDFS: SubClassOf "subClassOf" SubPropertyOf "subPropertyOf" Domain "domain" Range "range"
        RdfsClass "Class" Datatype "Datatype" Resource "Resource"
        Label "label" Comment "comment" SeeAlso "seeAlso" IsDefinedBy "isDefinedBy";
    OWL: Ontology "Ontology" Imports "imports" VersionIri "versionIRI" VersionInfo "versionInfo"
        PriorVersion "priorVersion" BackwardCompatibleWith "backwardCompatibleWith"
        IncompatibleWith "incompatibleWith" Deprecated "deprecated"
        DeprecatedClass "DeprecatedClass" DeprecatedProperty "DeprecatedProperty"
        Axiom "Axiom" Annotation "Annotation" AnnotatedSource "annotatedSource"
        AnnotatedProperty "annotatedProperty" AnnotatedTarget "annotatedTarget"

        OwlDatatype "Datatype" OwlProperty "Property"
        Class "Class" Restriction "Restriction" DataRange "DataRange" NamedIndividual "NamedIndividual"
        ObjectProperty "ObjectProperty" DatatypeProperty "DatatypeProperty"
        AnnotationProperty "AnnotationProperty" OntologyProperty "OntologyProperty"
        FunctionalProperty "FunctionalProperty" InverseFunctionalProperty "InverseFunctionalProperty"
        TransitiveProperty "TransitiveProperty" SymmetricProperty "SymmetricProperty"
        AsymmetricProperty "AsymmetricProperty" ReflexiveProperty "ReflexiveProperty"
        IrreflexiveProperty "IrreflexiveProperty"

        IntersectionOf "intersectionOf" UnionOf "unionOf" ComplementOf "complementOf" OneOf "oneOf"
        OnProperty "onProperty" OnProperties "onProperties" OnClass "onClass" OnDataRange "onDataRange"
        SomeValuesFrom "someValuesFrom" AllValuesFrom "allValuesFrom" HasValue "hasValue" HasSelf "hasSelf"
        MinCardinality "minCardinality" MaxCardinality "maxCardinality" Cardinality "cardinality"
        MinQualifiedCardinality "minQualifiedCardinality" MaxQualifiedCardinality "maxQualifiedCardinality"
        QualifiedCardinality "qualifiedCardinality"
        DatatypeComplementOf "datatypeComplementOf" OnDatatype "onDatatype" WithRestrictions "withRestrictions"

        EquivalentClass "equivalentClass" DisjointWith "disjointWith" DisjointUnionOf "disjointUnionOf"
        EquivalentProperty "equivalentProperty" PropertyDisjointWith "propertyDisjointWith"
        InverseOf "inverseOf" PropertyChainAxiom "propertyChainAxiom" HasKey "hasKey"
        SameAs "sameAs" DifferentFrom "differentFrom" AllDifferent "AllDifferent"
        AllDisjointClasses "AllDisjointClasses" AllDisjointProperties "AllDisjointProperties"
        Members "members" DistinctMembers "distinctMembers"
        NegativePropertyAssertion "NegativePropertyAssertion" SourceIndividual "sourceIndividual"
        AssertionProperty "assertionProperty" TargetIndividual "targetIndividual" TargetValue "targetValue";
    SWRL: Imp "Imp" Body "body" Head "head" Variable "Variable" AtomList "AtomList" Builtin "Builtin"
        ClassAtom "ClassAtom" IndividualPropertyAtom "IndividualPropertyAtom"
        DatavaluedPropertyAtom "DatavaluedPropertyAtom" DataRangeAtom "DataRangeAtom"
        SameIndividualAtom "SameIndividualAtom" DifferentIndividualsAtom "DifferentIndividualsAtom"
        BuiltinAtom "BuiltinAtom" ClassPredicate "classPredicate" PropertyPredicate "propertyPredicate"
        RangePredicate "dataRange" BuiltinPredicate "builtin"
        Argument1 "argument1" Argument2 "argument2" Arguments "arguments";
}

impl Word {
    /// Whether this is one of the annotation properties that need no declaration.
    pub fn is_annotation(self) -> bool {
        use Word::*;
        matches!(self, Label | Comment | SeeAlso | IsDefinedBy | Deprecated)
            || matches!(self, VersionInfo | PriorVersion | BackwardCompatibleWith | IncompatibleWith)
    }

    /// Whether a node of this type is an ontology, or stands for an axiom or an annotation.
    pub fn is_construct(self) -> bool {
        use Word::*;
        matches!(self, Ontology | Axiom | Annotation | Imp | NegativePropertyAssertion)
            || matches!(self, AllDifferent | AllDisjointClasses | AllDisjointProperties)
    }

    /// Whether this predicate says what a restriction asks of its property.
    pub fn is_constraint(self) -> bool {
        (Word::SomeValuesFrom..=Word::QualifiedCardinality).contains(&self)
    }

    /// Whether this predicate makes its subject a class expression or a data range. Each has exactly one.
    pub fn is_constructor(self) -> bool {
        use Word::*;
        self.is_constraint()
            || matches!(
                self,
                IntersectionOf | UnionOf | ComplementOf | OneOf | DatatypeComplementOf | OnDatatype
            )
    }

    /// Whether this word is a type rather than a predicate.
    pub fn names_class(self) -> bool {
        WORDS[self as usize].2.starts_with(char::is_uppercase)
    }

    /// The word as a prefixed name.
    pub fn prefixed(self) -> String {
        let (_, namespace, local) = WORDS[self as usize];
        let prefix = match namespace {
            RDF => "rdf",
            RDFS => "rdfs",
            OWL => "owl",
            _ => "swrl",
        };
        format!("{prefix}:{local}")
    }
}

/// Whether a triple with this predicate and a blank subject is a part of a construct, and heads no axiom.
pub(super) fn is_part(word: Word) -> bool {
    use Word::*;
    matches!(word, First | Rest | Members | DistinctMembers | Body | Head)
        || (IntersectionOf..=WithRestrictions).contains(&word)
        || (SourceIndividual..=TargetValue).contains(&word)
        || (ClassPredicate..=Arguments).contains(&word)
}
