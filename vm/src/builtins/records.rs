//! Records. The optimiser turns the four operations into instructions when it knows the type.

use sleight_datum::{Error, ListBuilder, Record, RecordType, Result, Symbol, Value, Vector};
use sleight_engine::{Control, Reply, Rest, Vm, builtins};

fn instance<'gc>(
    vm: Vm<'gc>,
    of: RecordType<'gc>,
    field: usize,
    value: Value<'gc>,
) -> Result<'gc, Record<'gc>> {
    value.get::<Record>().filter(|record| record.is_a(of.into())).ok_or_else(|| {
        let irritants = [of.name().into(), of.fields().get(field).into(), value];
        let message = "Wrong type argument (want `~S' for its field `~S'): ~S";
        Error::with_data(vm.gc, "wrong-type-arg", message, &irritants, Value::list(vm.gc, &[value]))
    })
}

fn get_field<'gc>(vm: Vm<'gc>, record: Record<'gc>, index: usize) -> Result<'gc> {
    record.get(index).ok_or_else(|| Error::out_of_range(vm.gc, index.into()))
}

fn set_field<'gc>(
    vm: Vm<'gc>,
    record: Record<'gc>,
    index: usize,
    value: Value<'gc>,
) -> Result<'gc, ()> {
    record.set(vm.gc, index, value).ok_or_else(|| Error::out_of_range(vm.gc, index.into()))
}

builtins!(
    /// `fields` is a vector of all the field names, those of `parent` first.
    #[builtin(name("$make-record-type"), needs(Nothing))]
    fn make_record_type(
        vm: Vm<'gc>,
        name: Symbol<'gc>,
        fields: Vector<'gc>,
        parent: Option<RecordType<'gc>>,
        printer: Value<'gc>,
        properties: Value<'gc>,
    ) -> RecordType<'gc> {
        let gc = vm.gc;
        let ancestors: Vec<Value> = parent
            .iter()
            .flat_map(|&parent| parent.ancestors().iter().chain([parent.into()]))
            .collect();
        let fields = Vector::new(gc, &fields.iter().collect::<Vec<_>>());
        RecordType::new(gc, name, fields, Vector::new(gc, &ancestors), printer, properties)
    }

    /// Whether `value` is a record type.
    #[builtin(name("record-type?"), needs(Nothing))]
    fn is_record_type(value: Value<'gc>) -> bool {
        value.is::<RecordType>()
    }

    /// The name of a record type, as a symbol.
    #[builtin(name("record-type-name"), needs(Nothing))]
    fn record_type_name(of: RecordType<'gc>) -> Symbol<'gc> {
        of.name()
    }

    /// The names of the fields of a record type, inherited ones first.
    #[builtin(name("record-type-fields"), needs(Nothing))]
    fn record_type_fields(vm: Vm<'gc>, of: RecordType<'gc>) -> Value<'gc> {
        ListBuilder::collect(vm.gc, of.fields().iter())
    }

    /// A vector of the ancestors of a record type, the most distant first.
    #[builtin(name("record-type-parents"), needs(Nothing))]
    fn record_type_parents(vm: Vm<'gc>, of: RecordType<'gc>) -> Vector<'gc> {
        Vector::new(vm.gc, &of.ancestors().iter().collect::<Vec<_>>())
    }

    /// Whether the record type `of` is `ancestor` or descends from it.
    #[builtin(name("record-type-has-parent?"), needs(Nothing))]
    fn record_type_has_parent(of: RecordType<'gc>, ancestor: RecordType<'gc>) -> bool {
        of.is_subtype_of(ancestor)
    }

    /// The association list of what else is known about a record type.
    #[builtin(name("record-type-properties"), needs(Nothing))]
    fn record_type_properties(of: RecordType<'gc>) -> Value<'gc> {
        of.properties()
    }

    #[builtin(name("$record-type-printer"), needs(Nothing))]
    fn record_type_printer(of: RecordType<'gc>) -> Value<'gc> {
        of.printer()
    }

    #[builtin(name("set-record-type-printer!"), needs(Nothing), module("srfi srfi-9 gnu"))]
    fn set_record_type_printer(vm: Vm<'gc>, of: RecordType<'gc>, printer: Value<'gc>) {
        of.set_printer(vm.gc, printer);
    }

    /// Whether `value` is a record.
    #[builtin(name("record?"), needs(Nothing))]
    fn is_record(value: Value<'gc>) -> bool {
        value.is::<Record>()
    }

    /// The type of `record`.
    #[builtin(name("record-type-descriptor"), needs(Nothing))]
    fn record_type_descriptor(record: Record<'gc>) -> RecordType<'gc> {
        record.record_type()
    }

    /// The field of a record, or of another struct, at `index`.
    #[builtin(name("struct-ref"), needs(Nothing))]
    fn struct_ref(vm: Vm<'gc>, of: Value<'gc>, index: usize) -> Control<'gc> {
        let Some(record) = of.get() else {
            return vm.tail_call_core("$special-struct-ref", &[of, index.into()]).into();
        };
        Ok(Reply::Value(get_field(vm, record, index)?))
    }

    /// Sets the field of a record, or of another struct, at `index`.
    #[builtin(name("struct-set!"), needs(Nothing))]
    fn struct_set(
        vm: Vm<'gc>,
        of: Value<'gc>,
        index: usize,
        value: Value<'gc>,
    ) -> Control<'gc, ()> {
        let Some(record) = of.get() else {
            return vm.tail_call_core("$special-struct-set!", &[of, index.into(), value]).into();
        };
        Ok(Reply::Value(set_field(vm, record, index, value)?))
    }

    /// A record of the type `of`, given a value for each field.
    #[builtin(name("$make-record", "make-struct/simple"), needs(Nothing), intrinsic(MakeRecord))]
    fn make_record(
        vm: Vm<'gc>,
        of: RecordType<'gc>,
        fields: Rest<'gc>,
    ) -> Result<'gc, Record<'gc>> {
        if fields.len() != of.fields().len() {
            let message = "Wrong number of arguments to the constructor of ~A";
            return Err(Error::new(vm.gc, "wrong-number-of-args", message, &[of.name().into()]));
        }
        Ok(Record::new(vm.gc, of, &fields))
    }

    #[builtin(name("$record?"), needs(Nothing), intrinsic(IsRecord))]
    fn is_instance(of: RecordType<'gc>, value: Value<'gc>) -> bool {
        value.get::<Record>().is_some_and(|record| record.is_a(of.into()))
    }

    #[builtin(name("$record-ref"), needs(Nothing), intrinsic(RecordRef))]
    fn record_ref(
        vm: Vm<'gc>,
        of: RecordType<'gc>,
        field: usize,
        record: Value<'gc>,
    ) -> Result<'gc> {
        get_field(vm, instance(vm, of, field, record)?, field)
    }

    #[builtin(name("$record-set!"), needs(Nothing), intrinsic(RecordSet))]
    fn record_set(
        vm: Vm<'gc>,
        of: RecordType<'gc>,
        field: usize,
        record: Value<'gc>,
        value: Value<'gc>,
    ) -> Result<'gc, ()> {
        set_field(vm, instance(vm, of, field, record)?, field, value)
    }
);
