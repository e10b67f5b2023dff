// The sandbox's emulator, without its Blockchain class, which can neither pause a trace nor be saved.
import {
  type Address,
  beginCell,
  Cell,
  Dictionary,
  getMethodId,
  loadShardAccount,
  loadTransaction,
  parseTuple,
  storeShardAccount,
  type Transaction,
  type TupleItem,
} from '@ton/core';
import { slimConfig } from '@ton/sandbox/dist/config/slimConfig.js';
import { Executor } from '@ton/sandbox/dist/executor/Executor.js';

export type Account = {
  balance: bigint;
  status: 'active' | 'uninitialized' | 'frozen';
  code?: Cell;
  data?: Cell;
};

export type Outcome =
  | { accepted: true; state: string; boc: string; transaction: Transaction; sent: Cell[] }
  | { accepted: false; reason: string; exitCode: number | undefined };

export type Reading = { exitCode: number; gasUsed: number; stack: TupleItem[] };

export type Emulator = {
  /** Changes nothing: the account's new state is in the outcome. */
  run(state: string | undefined, message: Cell, at: { time: number; lt: number }): Promise<Outcome>;
  get(call: GetCall): Promise<Reading>;
};

type GetCall = {
  address: Address;
  account: Account;
  method: string | number;
  stack: TupleItem[];
  time: number;
};

/** What toncenter reports for a get-method of an account that has no code. */
const NO_CODE = -13;
const GET_GAS = 10_000_000n;

const QUIETLY = {
  config: slimConfig,
  verbosity: 'short',
  debugEnabled: false,
  randomSeed: Buffer.alloc(32),
} as const;

const NO_ACCOUNT = beginCell()
  .store(storeShardAccount({ account: null, lastTransactionHash: 0n, lastTransactionLt: 0n }))
  .endCell()
  .toBoc()
  .toString('base64');

export async function startEmulator(): Promise<Emulator> {
  const executor = await Executor.create();

  return {
    async run(state, message, { time, lt }) {
      const { result } = await executor.runTransaction({
        ...QUIETLY,
        shardAccount: state ?? NO_ACCOUNT,
        message,
        now: time,
        lt: BigInt(lt),
        libs: null,
        ignoreChksig: false,
      });
      if (!result.success) {
        return { accepted: false, reason: result.error, exitCode: result.vmResults?.vmExitCode };
      }

      const { transaction: boc, shardAccount } = result;
      const transaction = parseTransaction(boc);
      return { accepted: true, state: shardAccount, boc, transaction, sent: sentBy(transaction) };
    },

    async get({ address, account: { code, data, balance }, method, stack, time }) {
      if (!code || !data) return { exitCode: NO_CODE, gasUsed: 0, stack };

      const { output } = await executor.runGetMethod({
        ...QUIETLY,
        address,
        code,
        data,
        balance,
        stack,
        methodId: typeof method === 'string' ? getMethodId(method) : method,
        unixTime: time,
        gasLimit: GET_GAS,
      });
      if (!output.success) throw new Error(`${method} could not be run: ${output.error}`);

      return {
        exitCode: output.vm_exit_code,
        gasUsed: Number(output.gas_used),
        stack: parseTuple(Cell.fromBase64(output.stack)),
      };
    },
  };
}

/** Parsing takes nearly as long as running, and a client soon asks for most of what was run. */
const recentlyParsed = new Map<string, Transaction>();
const RECENT_TRANSACTIONS = 200;

export function parseTransaction(boc: string): Transaction {
  const parsed = recentlyParsed.get(boc) ?? loadTransaction(Cell.fromBase64(boc).beginParse());
  if (recentlyParsed.size === RECENT_TRANSACTIONS) recentlyParsed.clear();
  recentlyParsed.set(boc, parsed);
  return parsed;
}

export function parseAccount(state = NO_ACCOUNT): Account {
  const storage = loadShardAccount(Cell.fromBase64(state).beginParse()).account?.storage;
  const balance = storage?.balance.coins ?? 0n;

  if (storage?.state.type === 'active') {
    const { code, data } = storage.state.state;
    return { balance, status: 'active', code: code ?? undefined, data: data ?? undefined };
  }
  return { balance, status: storage?.state.type === 'frozen' ? 'frozen' : 'uninitialized' };
}

/** The original cells. A message that is parsed and written again may have another hash. */
function sentBy({ raw }: Transaction): Cell[] {
  const messages = raw.beginParse().loadRef().beginParse();
  messages.loadMaybeRef();
  return messages.loadDict(Dictionary.Keys.Uint(15), Dictionary.Values.Cell()).values();
}
