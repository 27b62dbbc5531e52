// What makes wasmi 0.32.3's translator report to `harness/executor/engine/fuel.ts`. The hooks only
// observe: it translates as it always does.

interface Hook {
  file: string;
  /** Occurs once in the file. */
  find: string;
  replace: string;
}

const TRANSLATOR = 'src/engine/translator/mod.rs';

/** A statement that calls a function of the host. */
const report = (name: string, value: string): string =>
  `unsafe { extern "C" { fn ${name}(_: u32); } ${name}((${value}) as u32) };`;

const before = (file: string, find: string, code: string): Hook => ({
  file,
  find,
  replace: `${code} ${find}`,
});

export const TRANSLATOR_HOOKS: readonly Hook[] = [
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
