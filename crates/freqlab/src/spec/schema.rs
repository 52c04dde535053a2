//! The JSON schema for editors, made from the same lists that check a spec.

use serde_json::{Map, Value as Json, json};

use freqlab_core::format::Form;
use freqlab_core::planning::Objective;

use super::{KEYS, claims, files, instances, recipes, tuning};
use crate::registry::{Domain, Kind, Parameter, installed};

pub fn schema() -> Json {
    let mut schema = object(KEYS);
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!("freqlab spec");
    schema["required"] = json!(["instances", "algorithm"]);
    schema
}

fn object(keys: &[&str]) -> Json {
    let properties: Map<String, Json> =
        keys.iter().map(|&key| (key.into(), property(key))).collect();
    json!({ "type": "object", "additionalProperties": false, "properties": properties })
}

fn one_or_list(item: Json) -> Json {
    json!({ "anyOf": [item, { "type": "array", "items": item, "minItems": 1 }] })
}

fn time() -> Json {
    json!({ "type": ["string", "number"] })
}

fn property(key: &str) -> Json {
    let text = || json!({ "type": "string" });
    let whole = || json!({ "type": "integer", "minimum": 0 });
    match key {
        "instances" => {
            let tables = [files::KEYS, recipes::NAMED_KEYS, recipes::RECIPE_KEYS]
                .map(|own| object(&instances::keys(own)));
            one_or_list(json!({ "anyOf": [text(), tables[0], tables[1], tables[2]] }))
        }
        "protocol" => object(&super::protocol_keys()),
        "tuning" => object(tuning::KEYS),
        "algorithm" => {
            let kinds: Json = installed().kinds().iter().map(algorithm).collect();
            json!({ "type": "array", "items": { "anyOf": kinds } })
        }
        "claim" => {
            let mut claim = object(
                &claims::KEYS.iter().copied().filter(|&key| key != "instances").collect::<Vec<_>>(),
            );
            claim["properties"]["instances"] = one_or_list(text());
            claim["required"] = json!(["a", "relation", "b"]);
            json!({ "type": "array", "items": claim })
        }
        "csv" => json!({ "enum": ["comma", "semicolon"] }),
        "kind" => json!({ "enum": ["descent", "fixed"] }),
        "relation" => json!({ "enum": claims::RELATIONS }),
        "measure" => json!({ "enum": claims::MEASURES }),
        "over" => json!({ "enum": claims::OVER }),
        "margin" => json!({ "type": "number", "minimum": 0 }),
        "ignore_demands" | "diagnostics" => json!({ "type": "boolean" }),
        "time_limit" | "cpu_time" => one_or_list(time()),
        "objective" => {
            let names: Vec<&str> = Objective::ALL.iter().map(|o| o.name()).collect();
            one_or_list(json!({ "enum": names }))
        }
        "form" => json!({ "enum": Form::NAMES }),
        "band" => one_or_list(text()),
        "blocked" => one_or_list(json!({ "type": ["string", "integer"] })),
        "best_known" | "max_interference" => one_or_list(json!({ "type": "number", "minimum": 0 })),
        "optimum" | "count_from" => whole(),
        "tries" | "start_excess" | "frequencies" | "excess" | "evaluations" => one_or_list(whole()),
        "seeds" | "set" | "classes" | "cells" | "density" | "draw" => one_or_list(whole()),
        "a" | "b" | "generate" => one_or_list(text()),
        "command" => one_or_list(one_or_list(text())),
        _ => text(),
    }
}

fn algorithm(kind: &Kind) -> Json {
    let mut table = object(if kind.runs_program { &["label", "command"] } else { &["label"] });
    let among_others = json!({ "type": "array", "contains": { "const": kind.name } });
    table["properties"]["kind"] = json!({ "anyOf": [{ "const": kind.name }, among_others] });
    if !std::ptr::eq(kind, &installed().kinds()[0]) {
        table["required"] = json!(["kind"]);
    }
    for Parameter { name, domain, default, help, .. } in kind.parameters().cloned() {
        let range = |kind: &str, least: Json, most: Json| json!({ "type": kind, "minimum": least, "maximum": most });
        let mut property = one_or_list(match domain {
            Domain::Whole(least, most) => range("integer", least.into(), most.into()),
            Domain::Share => range("number", 0.into(), 1.into()),
            Domain::Number(least, most) => range("number", least.into(), most.into()),
            Domain::Choice(options) => json!({ "enum": options }),
            Domain::Seconds => time(),
        });
        property["description"] = json!(help);
        if let Some(default) = default {
            property["default"] = json!(default);
        }
        table["properties"][name] = property;
    }
    table
}
