// What makes wasmi 0.32.3's translator report to `harness/executor/engine/fuel.ts`. The hooks only
// observe: it translates as it always does.

interface Hook {
  file: string;
  /** Occurs once in the file. */
  find: string;
  replace: string;
}

const TRANSLATOR = 'src/engine/translator/mod.rs';
const VISITOR = 'src/engine/translator/visit.rs';
const ENCODER = 'src/engine/translator/instr_encoder.rs';
const STACK = 'src/engine/translator/stack/mod.rs';
const PROVIDERS = 'src/engine/translator/stack/provider.rs';
const BYTECODE = 'src/engine/bytecode/utils.rs';

/** A statement that calls a function of the host. */
const report = (name: string, value: string): string =>
  `unsafe { extern "C" { fn ${name}(_: u32); } ${name}((${value}) as u32) };`;

const before = (file: string, find: string, code: string): Hook => ({
  file,
  find,
  replace: `${code} ${find}`,
});

const COSTS: Hook[] = [
  before(TRANSLATOR, 'self.pos = pos;', report('on_position', 'pos')),
  before(TRANSLATOR, 'Ok(Some(instr))', report('on_charge', '0')),
  before(
    TRANSLATOR,
    'finalize(CompiledFuncEntity::new(len_registers, instrs, func_consts));',
    `${report('on_function', 'len_registers')}
    let instrs = instrs.inspect(|instr| if let Instruction::ConsumeFuel(fuel) = instr {
      ${report('on_amount', 'fuel.to_u64()')}
    });`,
  ),
];

const doubtIf = (condition: string): string => `if ${condition} { ${report('on_doubt', '0')} }`;
const isIn = (register: string, spaces: string[], stack = 'self.alloc.stack'): string =>
  `matches!(${stack}.get_register_space(${register}), ${spaces.map((space) => `crate::engine::translator::stack::RegisterSpace::${space}`).join(' | ')})`;

// This version translates a few rare patterns wrongly, and a chain that runs it has those results.
// Code that has one is left to the interpreter. Each comment names the version that mended it.
const DOUBTS: Hook[] = [
  // 0.36.4: a local that is on the stack when a loop starts is not set aside.
  before(
    PROVIDERS,
    'pub fn reset(&mut self) {',
    'pub fn has_locals(&self) -> bool { self.len_locals > 0 } ///\n',
  ),
  before(
    STACK,
    'pub fn reset(&mut self) {',
    'pub fn has_locals(&self) -> bool { self.providers.has_locals() } ///\n',
  ),
  before(
    VISITOR,
    'let header = self.alloc.instr_encoder.new_label();',
    doubtIf('self.alloc.stack.has_locals()'),
  ),
  // 0.36.3: a `select` that is decided beforehand passes on a register that is then used again.
  {
    file: TRANSLATOR,
    find: '| (false, _, TypedProvider::Register(reg)) => {',
    replace: `| (false, _, TypedProvider::Register(reg)) => { ${doubtIf(isIn('reg', ['Dynamic', 'Preserve']))}`,
  },
  before(
    TRANSLATOR,
    'self.alloc.stack.push_register(lhs)?;\n                            return Ok(());',
    doubtIf(isIn('lhs', ['Preserve'])),
  ),
  // 0.36.1: `local.set` takes over the copy that sets a local aside.
  before(
    ENCODER,
    'if let Some(preserved) = preserved {\n            // We were able',
    doubtIf(isIn('returned_value', ['Preserve'], 'stack')),
  ),
  // 0.36.1: a `br_table` that carries a value takes a faulty shortcut.
  before(
    VISITOR,
    'if default_branch_params.is_empty() || same_branch_params {',
    doubtIf('!default_branch_params.is_empty() && same_branch_params'),
  ),
  // 0.39.0: a comparison that branches over 32,767 instructions loses its target.
  before(BYTECODE, 'hi << 32 & lo', doubtIf('true')),
];

export const TRANSLATOR_HOOKS: readonly Hook[] = [...COSTS, ...DOUBTS];
