//! What the reader and the writer of OBO share: the IRIs of identifiers and of tags.
//!
//! They follow "OBO Flat File Format 1.4 Syntax and Semantics", section 5, and the OWL API where that differs.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashMap;
use syntax::Trait;
use syntax::vocabulary::{COMMENT, DEPRECATED, LABEL, STANDARD_PREFIXES};

pub const OBO: &str = "http://purl.obolibrary.org/obo/";
pub const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";

/// Why a class is obsolete, and the reason that an `alt_id` gives.
pub const OBSOLESCENCE_REASON: &str = "http://purl.obolibrary.org/obo/IAO_0000231";
pub const TERMS_MERGED: &str = "http://purl.obolibrary.org/obo/IAO_0000227";
pub const REPLACED_BY: &str = "http://purl.obolibrary.org/obo/IAO_0100001";
/// Marks the chain of an `equivalent_to_chain`, of which OWL can express one direction.
pub const REVERSIBLE_CHAIN: &str = "http://purl.obolibrary.org/obo/IAO_isReversiblePropertyChain";

/// The tags of a relation that make an axiom when they are true.
pub const TRAITS: [(&str, Trait); 6] = [
    ("is_reflexive", Trait::Reflexive),
    ("is_symmetric", Trait::Symmetric),
    ("is_asymmetric", Trait::Asymmetric),
    ("is_transitive", Trait::Transitive),
    ("is_functional", Trait::Functional),
    ("is_inverse_functional", Trait::InverseFunctional),
];

/// The qualifiers that are part of a class expression, and so no annotations.
pub const LOGICAL_QUALIFIERS: [&str; 7] =
    ["cardinality", "minCardinality", "maxCardinality", "all_some", "all_only", "gci_relation", "gci_filler"];

/// The scopes of synonyms.
pub const SCOPES: [&str; 4] = ["EXACT", "NARROW", "BROAD", "RELATED"];

/// Whether the value of `tag` is `true` or `false`.
pub fn is_boolean(tag: &str) -> bool {
    matches!(
        tag,
        "is_anonymous"
            | "is_obsolete"
            | "builtin"
            | "is_anti_symmetric"
            | "is_cyclic"
            | "is_metadata_tag"
            | "is_class_level"
    ) || TRAITS.iter().any(|(own, _)| *own == tag)
}

/// Whether the value of `tag` is a quoted string with a list of cross-references.
pub fn is_definition(tag: &str) -> bool {
    matches!(tag, "def" | "expand_expression_to" | "expand_assertion_to")
}

macro_rules! tags {
    ($($tag:literal $namespace:ident $local:literal $label:literal)*) => {
        &[$(($tag, tags!(@$namespace $local), $label)),*, ("name", LABEL, ""), ("comment", COMMENT, ""), ("is_obsolete", DEPRECATED, "")]
    };
    (@obo $local:literal) => { concat!("http://purl.obolibrary.org/obo/", $local) };
    (@oio $local:literal) => { concat!("http://www.geneontology.org/formats/oboInOwl#", $local) };
}

/// Each tag whose annotation property has a name or a label of its own, with those. A document that uses the
/// tag gives the property that label. Any other tag names a property in [`OBO_IN_OWL`].
pub const TAGS: &[(&str, &str, &str)] = tags! {
    "xref" oio "hasDbXref" "database_cross_reference"
    "namespace" oio "hasOBONamespace" "has_obo_namespace"
    "def" obo "IAO_0000115" "definition"
    "EXACT" oio "hasExactSynonym" "has_exact_synonym"
    "RELATED" oio "hasRelatedSynonym" "has_related_synonym"
    "NARROW" oio "hasNarrowSynonym" "has_narrow_synonym"
    "BROAD" oio "hasBroadSynonym" "has_broad_synonym"
    "has_synonym_type" oio "hasSynonymType" "has_synonym_type"
    "scope" oio "hasScope" "has_scope"
    "alt_id" oio "hasAlternativeId" "has_alternative_id"
    "subset" oio "inSubset" "in_subset"
    "consider" oio "consider" "consider"
    "replaced_by" obo "IAO_0100001" "term replaced by"
    "shorthand" oio "shorthand" "shorthand"
    "expand_expression_to" obo "IAO_0000424" "expand expression to"
    "expand_assertion_to" obo "IAO_0000425" "expand assertion to"
    "is_anti_symmetric" obo "IAO_0000427" "antisymmetric property"
    "format-version" oio "hasOBOFormatVersion" "has_obo_format_version"
    "subsetdef" oio "SubsetProperty" "subset_property"
    "synonymtypedef" oio "SynonymTypeProperty" "synonym_type_property"
    "namespace-id-rule" oio "NamespaceIdRule" "namespace-id-rule"
    "logical-definition-view-relation" oio "logical-definition-view-relation" "logical-definition-view-relation"
    "treat-xrefs-as-is_a" oio "treat-xrefs-as-is_a" "treat-xrefs-as-is_a"
    "treat-xrefs-as-equivalent" oio "treat-xrefs-as-equivalent" "treat-xrefs-as-equivalent"
    "treat-xrefs-as-has-subclass" oio "treat-xrefs-as-has-subclass" "treat-xrefs-as-has-subclass"
    "treat-xrefs-as-relationship" oio "treat-xrefs-as-relationship" "treat-xrefs-as-relationship"
    "treat-xrefs-as-genus-differentia" oio "treat-xrefs-as-genus-differentia" "treat-xrefs-as-genus-differentia"
    "treat-xrefs-as-reverse-genus-differentia" oio "treat-xrefs-as-reverse-genus-differentia" "treat-xrefs-as-reverse-genus-differentia"
};

/// The IRI of the annotation property of `tag`.
pub fn property_of(tag: &str) -> std::borrow::Cow<'static, str> {
    TAGS.iter()
        .find(|(own, ..)| *own == tag)
        .map_or_else(|| [OBO_IN_OWL, tag].concat().into(), |&(_, iri, _)| iri.into())
}

/// The label that a document gives to the property of `tag` by using it.
pub fn label_of(tag: &str) -> Option<&'static str> {
    TAGS.iter().find(|(own, _, label)| *own == tag && !label.is_empty()).map(|&(.., label)| label)
}

/// The IRI that the tag `ontology` stands for.
pub fn ontology_iri(ontology: &str) -> String {
    if ontology.contains(':') { ontology.into() } else { format!("{OBO}{ontology}.owl") }
}

/// The IRI that the tag `data-version` stands for.
pub fn version_iri(ontology: &str, version: &str) -> String {
    match (is_iri(version), ontology.contains(':')) {
        (true, _) => version.into(),
        (_, true) => format!("{}/{version}", ontology.trim_end_matches('/')),
        _ => format!("{OBO}{ontology}/{version}/{ontology}.owl"),
    }
}

/// Whether an identifier is an IRI already.
pub fn is_iri(id: &str) -> bool {
    matches!(id.split_once(':'), Some(("http" | "https" | "ftp" | "urn" | "file" | "mailto", _)))
}

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'*').remove(b'_');

/// What the identifiers of one document stand for.
pub struct Identifiers {
    /// The namespace of the identifiers without a prefix.
    pub namespace: String,
    /// The namespace of each prefix that has its own.
    pub idspaces: FxHashMap<String, String>,
    /// The prefixed identifier that a relation's short one stands for.
    pub shorthands: FxHashMap<String, String>,
    relation_prefix: Option<String>,
}

impl Identifiers {
    /// The identifiers of a document with this `ontology` tag.
    pub fn new(ontology: Option<&str>) -> Self {
        let ontology = ontology.unwrap_or("TEMP");
        Self {
            namespace: if ontology.contains(':') {
                format!("{ontology}#")
            } else {
                format!("{OBO}{ontology}#")
            },
            idspaces: STANDARD_PREFIXES
                .into_iter()
                .map(|(prefix, iri)| (prefix.into(), iri.into()))
                .collect(),
            shorthands: FxHashMap::default(),
            relation_prefix: None,
        }
    }

    /// Takes in a clause of the header.
    pub fn learn(&mut self, tag: &str, value: &str) {
        let mut words = value.split_whitespace().map(str::to_owned);
        match tag {
            "idspace" => self.idspaces.extend(words.next().zip(words.next())),
            "id-mapping" => self.shorthands.extend(words.next().zip(words.next())),
            "default-relationship-id-prefix" => self.relation_prefix = words.next(),
            _ => {}
        }
    }

    /// Takes in a relation. A short identifier stands for its last cross-reference into BFO or RO, or else its
    /// first. Returns whether it does.
    pub fn learn_relation(&mut self, id: &str, xrefs: &[impl AsRef<str>]) -> bool {
        if id.contains(':') {
            return false;
        }
        let mut xrefs = xrefs.iter().map(AsRef::as_ref).filter(|&xref| xref != id);
        let standard = xrefs.clone().rfind(|xref| xref.starts_with("BFO:") || xref.starts_with("RO:"));
        let xref = standard.or_else(|| xrefs.next());
        let prefixed = || self.relation_prefix.as_ref().map(|prefix| format!("{prefix}:{id}"));
        self.shorthands.extend(xref.map(str::to_owned).or_else(prefixed).map(|long| (id.into(), long)));
        xref.is_some()
    }

    /// The IRI of `id`.
    pub fn iri(&self, id: &str) -> String {
        let id = self.shorthands.get(id).map_or(id, String::as_str);
        let (start, local) = match id.split_once(':') {
            _ if is_iri(id) => return id.into(),
            Some((prefix, local)) => match self.idspaces.get(prefix) {
                Some(namespace) => return [namespace, local].concat(),
                None => ([OBO, prefix, if local.contains('_') { "#_" } else { "_" }], local),
            },
            None => ([&*self.namespace, "", ""], id),
        };
        let mut iri = String::with_capacity(start[0].len() + id.len() + 1);
        iri.extend(start);
        if local.is_ascii() && !local.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            iri.extend(utf8_percent_encode(local, ESCAPED))
        } else {
            iri += local
        }
        iri
    }
}
