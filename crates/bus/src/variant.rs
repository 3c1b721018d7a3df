//! Settings between TOML and D-Bus: a table is an `a{sv}`, and a list an `av`.

use std::collections::HashMap;

use toml::{Table, Value};
use zbus::{OwnedVariant, Variant};

use crate::{Error, Result};

pub type Dictionary = HashMap<String, OwnedVariant>;

pub fn to_dictionary(table: Table) -> Result<Dictionary> {
    let owned = |value| OwnedVariant::try_from(to_variant(value));
    table.into_iter().map(|(key, value)| Ok((key, owned(value)?))).collect()
}

pub fn to_table(dictionary: &Dictionary) -> Result<Table> {
    dictionary.iter().map(|(key, value)| Ok((key.clone(), to_value(value)?))).collect()
}

fn to_variant(value: Value) -> Variant<'static> {
    match value {
        Value::String(text) => crate::without_nul(text).into(),
        Value::Integer(number) => number.into(),
        Value::Float(number) => number.into(),
        Value::Boolean(flag) => flag.into(),
        Value::Datetime(time) => time.to_string().into(),
        Value::Array(items) => items.into_iter().map(to_variant).collect::<Vec<_>>().into(),
        Value::Table(table) => {
            let entries = table.into_iter().map(|(key, value)| (key, to_variant(value)));
            entries.collect::<HashMap<_, _>>().into()
        }
    }
}

fn to_value(variant: &Variant) -> Result<Value> {
    let unfit = || Error::Invalid(format!("no setting takes the value {variant}"));
    Ok(match variant {
        Variant::Str(text) => text.as_str().into(),
        Variant::Bool(flag) => (*flag).into(),
        Variant::U8(number) => (*number).into(),
        Variant::I32(number) => (*number).into(),
        Variant::U32(number) => (*number).into(),
        Variant::I64(number) => (*number).into(),
        Variant::F64(number) => (*number).into(),
        Variant::Variant(inner) => to_value(inner)?,
        Variant::Array(items) => Value::Array(items.iter().map(to_value).collect::<Result<_>>()?),
        Variant::Dict(entries) => {
            let entry = |(key, value): (&Variant, &Variant)| match key {
                Variant::Str(key) => Ok((key.to_string(), to_value(value)?)),
                _ => Err(unfit()),
            };
            Value::Table(entries.iter().map(entry).collect::<Result<_>>()?)
        }
        _ => return Err(unfit()),
    })
}
