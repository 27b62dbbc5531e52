// The devnet's methods, held to the types that `aa-devnet typegen` writes. Nothing here runs.

import type { Address } from '../base/address';
import type { UserOperation } from '../protocol/operation';
import type { CallOptions } from './actions/call';
import type { OpOptions } from './actions/operation';
import type { DeclarationInput } from './declare/declarations';
import type { OnChain } from './network/options';
import type { OperationOutcome, Outcome } from './outcome';

type Table<Contract, Kind extends string> =
  Contract extends Record<Kind, infer Rows> ? Rows : never;

/** Arguments by position or by name. They can be left out only where there are none. */
type Arguments<Row> = Row extends { args: infer List; named: infer Named }
  ? [] extends List
    ? { args?: Readonly<List> }
    : { args: Readonly<List> | Named }
  : { args?: unknown };

/** Each `name.message`, with its row. */
type Target<Contracts> = {
  [Name in keyof Contracts & string]: {
    [Message in keyof Table<Contracts[Name], 'messages'> & string]: {
      call: `${Name}.${Message}`;
      row: Table<Contracts[Name], 'messages'>[Message];
    };
  }[keyof Table<Contracts[Name], 'messages'> & string];
}[keyof Contracts & string];

type RowOf<Targets, Call> = Targets extends { call: infer Pattern; row: infer Row }
  ? Call extends Pattern
    ? Row
    : never
  : never;

type Send<Contracts> = <Call extends Target<Contracts>['call']>(
  target: Call,
  ...options: Optional<
    Omit<CallOptions, 'args'> & OnChain & Arguments<RowOf<Target<Contracts>, Call>>
  >
) => Promise<
  Omit<Outcome, 'returned'> & {
    readonly returned?: Table<RowOf<Target<Contracts>, Call>, 'returns'>;
  }
>;

type Optional<Options> =
  Record<never, never> extends Options ? [options?: Options] : [options: Options];

type AnyCall = Extract<OpOptions['calls'], readonly unknown[]>[number];
type CallIn<Targets> = Targets extends { call: infer Call; row: infer Row }
  ? { call: Call; value?: CallOptions['value'] } & Arguments<Row>
  : never;
type TypedOpOptions<Contracts> = Omit<OpOptions, 'calls'> &
  OnChain & {
    calls?: (CallIn<Target<Contracts>> | Exclude<AnyCall, { call: string }>)[];
  };

type ConstructorArguments<Contract> = [Table<Contract, 'constructors'>] extends [never]
  ? { args?: unknown }
  : Partial<Arguments<Table<Contract, 'constructors'>[keyof Table<Contract, 'constructors'>]>>;

export interface TypedMethods<Contracts> {
  call: Send<Contracts>;
  query: Send<Contracts>;
  op(account: string, options?: TypedOpOptions<Contracts>): Promise<OperationOutcome>;
  buildOp(account: string, options?: TypedOpOptions<Contracts>): Promise<UserOperation>;
  deploy<Name extends keyof Contracts & string>(
    name: Name,
    options: Omit<DeclarationInput<'contracts'>, 'args'> &
      OnChain &
      ConstructorArguments<Contracts[Name]>,
  ): Promise<Address>;
}
