import { toText } from '../../base/bytes';
import { encodeOption, withLength } from '../../scale/primitives';
import { RuntimeTrapError } from '../errors';
import type { Host, HostFunctions } from './host';

const LOGGING_OFF = 0;
/** Tells a runtime that nobody records its storage proof. */
const NO_PROOF_RECORDING = -1n;

const ignore = (): void => {};

export function miscFunctions(host: Host): HostFunctions {
  return {
    ext_allocator_malloc_version_1: (size: number) => host.heap.allocate(size),
    ext_allocator_free_version_1: (address: number) => host.heap.free(address),

    // With logging off, only the panic handler still writes.
    ext_logging_max_level_version_1: () => LOGGING_OFF,
    ext_logging_log_version_1: (_level: number, _target: bigint, message: bigint) => {
      host.execution.lastError = toText(host.heap.view(message));
    },
    ext_panic_handler_abort_on_panic_version_1: (message: bigint) => {
      throw new RuntimeTrapError(`The runtime panicked: ${toText(host.heap.view(message))}`);
    },
    ext_misc_print_hex_version_1: ignore,
    ext_misc_print_num_version_1: ignore,
    ext_misc_print_utf8_version_1: ignore,

    ext_misc_runtime_version_version_1: (code: bigint) => {
      const version = host.versionOf(host.heap.view(code).slice());
      return host.heap.putSlice(encodeOption(version && withLength(version)));
    },

    // A runtime that was built for tracing finds it turned off.
    ext_wasm_tracing_enabled_version_1: () => 0,
    ext_wasm_tracing_enter_span_version_1: () => 0n,
    ext_wasm_tracing_event_version_1: ignore,
    ext_wasm_tracing_exit_version_1: ignore,

    // A node does nothing here either, unless it was started with indexing.
    ext_offchain_index_set_version_1: ignore,
    ext_offchain_index_clear_version_1: ignore,
    ext_transaction_index_index_version_1: ignore,
    ext_transaction_index_renew_version_1: ignore,
    ext_storage_proof_size_storage_proof_size_version_1: () => NO_PROOF_RECORDING,
  };
}
