//! Bytecode as text.

use std::any::Any;
use std::fmt::Debug;

use sleight_datum::Value;
use sleight_datum::gc::Word;
use sleight_datum::print::{self, Options, Style};
use sleight_expander::ir::Lambda;
use sleight_objects::{Builtin, Module, Template, Variable, Vm};

use crate::{Cell, Code, Instruction, Small, SmallInt, Source, Target, TemplateCode};

const LONGEST_CONSTANT: usize = 40;

/// An operand, whose type decides how it is shown.
pub trait Shown: Any + Debug {}

impl<T: Any + Debug> Shown for T {}

pub struct Line<'gc> {
    pub number: u32,
    pub operation: &'static str,
    pub operands: String,
    /// `#f` for an instruction that can neither fail nor call.
    pub origin: Value<'gc>,
}

fn value_text<'gc>(vm: Vm<'gc>, value: Value<'gc>) -> String {
    let procedure = |lambda: Lambda<'gc>| {
        format!("#<procedure {}>", lambda.name().map_or("lambda", |name| name.name()))
    };
    if let Some(name) = value.get().and_then(Variable::name) {
        return name.name().into();
    } else if let Some(template) = Template::within(value) {
        return procedure(template.lambda());
    } else if let Some(module) = value.get::<Module>() {
        return format!("#<module {}>", print::display_to_string(vm.gc, module.name()));
    }
    let (mut text, options) =
        (String::new(), Options { limit: LONGEST_CONSTANT, ..Options::default() });
    let describe = |value, out: &mut String| sleight_objects::describe(vm, value, out);
    let omitted = print::print(vm.gc, &mut text, value, Style::Write, &options, &describe);
    if omitted.is_truncated { text + " ..." } else { text }
}

/// What is left out is there for the native tier, so a listing is the same with that and without.
fn is_listed(instruction: &Instruction) -> bool {
    use Instruction::*;
    match instruction {
        Header { .. } | TierUp { .. } | TierUpByCount { .. } => false,
        Jump { target } => target.instructions() != 1,
        _ => true,
    }
}

/// Whether `operand` is one of the machine's own notes, and says nothing about the program.
fn is_bookkeeping(instruction: &Instruction, operand: &str) -> bool {
    operand == "feedback"
        || matches!((instruction, operand), (Instruction::Resume { .. }, "index" | "live"))
}

impl<'gc> Code<'gc> {
    /// The constant that is in `cell`, or the variable whose value is.
    fn referent(self, cell: Cell) -> Option<Value<'gc>> {
        let is_its =
            |value: Value| value.get::<Variable>().is_some_and(|it| Cell::of_variable(it) == cell);
        self.constants().find(|&(own, value)| own == cell || is_its(value)).map(|(_, value)| value)
    }

    fn operand_text(self, vm: Vm<'gc>, operand: &dyn Shown) -> String {
        let any: &dyn Any = operand;
        let small = any.downcast_ref::<Small>().map(|small| small.bits() as u64);
        let integer = any.downcast_ref::<SmallInt>().map(|small| small.bits() as u64);
        let bits = small.or(integer).or(any.downcast_ref().copied());
        let value = bits.and_then(Word::unless_reference).map(Value);
        if let Some(value) = value.or_else(|| self.referent(*any.downcast_ref()?)) {
            value_text(vm, value)
        } else if let Some(sources) = any.downcast_ref::<[Source; 3]>() {
            let text = |it: &Source| {
                let register = it.as_register().map(|register| format!("{register:?}"));
                register.or(it.as_free().map(|free| format!("{free:?}")))
            };
            sources.iter().filter_map(text).collect::<Vec<_>>().join(",")
        } else if let Some(builtin) = any.downcast_ref::<&Builtin>() {
            builtin.public_name().into()
        } else {
            format!("{operand:?}")
        }
    }

    pub fn lines(self, vm: Vm<'gc>) -> Vec<Line<'gc>> {
        let instructions = &self.body().instructions;
        let count =
            |next: &mut u32, it| Some(std::mem::replace(next, *next + u32::from(is_listed(it))));
        let numbers: Vec<u32> = instructions.iter().scan(1, count).collect();
        let line = |(index, instruction): (usize, &Instruction)| {
            let mut operands = Vec::new();
            let operation = instruction.show(|name, operand| {
                if !is_bookkeeping(instruction, name) {
                    let number =
                        |target: &Target| numbers[index.wrapping_add_signed(target.instructions())];
                    let target = (operand as &dyn Any).downcast_ref().map(number);
                    let text =
                        target.map_or_else(|| self.operand_text(vm, operand), |it| it.to_string());
                    operands.push(format!("{name}={text}"));
                }
            });
            let (number, origin) = (numbers[index], self.site(index as u32).origin);
            Line { number, operation, operands: operands.join(" "), origin }
        };
        instructions.iter().enumerate().filter(|(_, it)| is_listed(it)).map(line).collect()
    }
}
