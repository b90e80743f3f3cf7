//! Rust values as objects.

use std::sync::{Arc, Mutex};

use sleight::{Field, HostObject, Object, Procedure, Rest, Result, Runtime, Value};

use crate::{failure, runtimes, written};

/// Each holds a clone of one `Arc`, whose count says how many are alive.
#[derive(HostObject)]
struct TreeNode {
    _alive: Arc<()>,
    parent: Field,
    children: Mutex<Vec<Field>>,
}

#[derive(HostObject)]
#[sleight(name = "either")]
enum Choice<T> {
    Plain(T),
    Node { inner: Option<Box<TreeNode>> },
}

fn define_nodes(runtime: &Runtime) -> impl Fn() -> usize + use<> {
    let alive = Arc::new(());
    let token = Arc::downgrade(&alive);
    let make = move |parent, Rest(children)| TreeNode {
        _alive: token.upgrade().unwrap(),
        parent,
        children: Mutex::new(children),
    };
    runtime
        .define_function("node", "", move |parent: Field, rest: Rest<Field>| make(parent, rest))
        .unwrap();
    let parent = |runtime: &Runtime, node: Object<TreeNode>| node.parent.get::<Value>(runtime);
    runtime.define_function("parent", "", parent).unwrap();
    let set = |runtime: &Runtime, node: Object<TreeNode>, to: Value| node.parent.set(runtime, to);
    runtime.define_function("set-parent!", "", set).unwrap();
    let adopt = |runtime: &Runtime, node: Object<TreeNode>, child: Value| -> Result<()> {
        let field = node.hold(runtime, child)?;
        node.children.lock().unwrap().push(field);
        Ok(())
    };
    runtime.define_function("adopt!", "", adopt).unwrap();
    let disown = |node: Object<TreeNode>| node.children.lock().unwrap().clear();
    runtime.define_function("disown!", "", disown).unwrap();
    move || Arc::strong_count(&alive) - 1
}

#[test]
fn an_object_is_dropped_when_it_is_collected() {
    for runtime in &runtimes() {
        let alive = define_nodes(runtime);
        runtime.eval::<()>("(define kept (node (list 1 2))) (node #f) #t").unwrap();
        let handle: Object<TreeNode> = runtime.eval("(node \"held\")").unwrap();
        runtime.collect().unwrap();
        assert_eq!(alive(), 2);
        assert_eq!(written(runtime, "(parent kept)"), "(1 2)");
        assert_eq!(handle.parent.get::<String>(runtime).unwrap(), "held");
    }
}

#[test]
fn cycles_through_objects_are_collected() {
    for runtime in &runtimes() {
        let alive = define_nodes(runtime);
        let source = "
            (define a (node #f))
            (let* ((b (node a)) (c (node b (lambda () b))))
              (set-parent! a (vector c))
              (adopt! b (node b c)))";
        runtime.eval::<()>(source).unwrap();
        runtime.collect().unwrap();
        assert_eq!(alive(), 4);
        assert_eq!(written(runtime, "(eq? a (parent (parent (vector-ref (parent a) 0))))"), "#t");
        runtime.eval::<()>("(set! a #f)").unwrap();
        runtime.collect().unwrap();
        assert_eq!(alive(), 0);
    }
}

#[test]
fn a_field_that_is_dropped_lets_go() {
    let runtime = Runtime::new();
    let alive = define_nodes(&runtime);
    runtime.eval::<()>("(define a (node #f)) (adopt! a (node #f)) (disown! a) (parent a)").unwrap();
    runtime.collect().unwrap();
    assert_eq!(alive(), 1);
}

#[test]
fn a_field_that_outlives_its_object_is_an_error() {
    let runtime = Runtime::new();
    let _alive = define_nodes(&runtime);
    let field = runtime.eval::<Object<TreeNode>>("(node #f)").unwrap().hold(&runtime, "x").unwrap();
    runtime.collect().unwrap();
    assert!(field.get::<Value>(&runtime).unwrap_err().message().contains("died"));
}

#[test]
fn fields_are_found_inside_other_types() {
    let (runtime, alive) = (Runtime::new(), Arc::new(()));
    let node =
        TreeNode { _alive: alive.clone(), parent: Field::default(), children: Mutex::default() };
    let choice = Object::new(&runtime, Choice::<u8>::Node { inner: Some(node.into()) }).unwrap();
    let Choice::Node { inner: Some(node) } = &*choice else { panic!("it was made so") };
    assert!(!node.parent.get::<bool>(&runtime).unwrap());
    node.parent.set(&runtime, &choice).unwrap();
    drop(choice);
    runtime.collect().unwrap();
    assert_eq!(Arc::strong_count(&alive), 1);
}

#[test]
fn objects_are_told_apart_by_type() {
    let runtime = Runtime::new();
    let _alive = define_nodes(&runtime);
    runtime.define("other", Choice::Plain(1u8)).unwrap();
    assert!(written(&runtime, "other").starts_with("#<either "));
    let error = failure(&runtime, "(parent other)");
    assert!(error.message().contains("(expecting tree-node): #<either "), "{error}");
    assert!(runtime.get::<Object<Choice<i8>>>("other").is_err());
    assert!(matches!(*runtime.get::<Object<Choice<u8>>>("other").unwrap(), Choice::Plain(1)));
}

#[test]
fn objects_and_closures_are_dropped_with_the_runtime() {
    let runtime = Runtime::new();
    let alive = define_nodes(&runtime);
    let (captured, kept) = (Arc::new(()), runtime.eval::<Value>("(node #f)").unwrap());
    let (clone, list) = (captured.clone(), runtime.get::<Procedure>("list").unwrap());
    let function = move |runtime: &Runtime| list.call::<Value>(runtime, Arc::strong_count(&clone));
    runtime.define_function("f", "", function).unwrap();
    assert_eq!(written(&runtime, "(f)"), "(2)");
    drop(runtime);
    assert_eq!((alive(), Arc::strong_count(&captured)), (0, 1));
    drop(kept);
}

#[derive(HostObject)]
struct Unruly(Runtime, Arc<Mutex<Option<Result<()>>>>);

impl Drop for Unruly {
    fn drop(&mut self) {
        *self.1.lock().unwrap() = Some(self.0.eval("(gc)"));
        panic!("in a destructor");
    }
}

#[test]
fn a_destructor_cannot_upset_the_collector() {
    let (runtime, outcome) = (Runtime::new(), Arc::default());
    runtime.value(Unruly(runtime.clone(), Arc::clone(&outcome))).unwrap();
    runtime.collect().unwrap();
    assert!(outcome.lock().unwrap().take().unwrap().is_err());
    assert_eq!(written(&runtime, "(+ 1 2)"), "3");
}
