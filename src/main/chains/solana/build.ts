// Packs the rails' instructions into transactions, simulates them, and prices them.
import { z } from 'zod';
import { divideUp, larger, smaller, sum } from '../../../shared/amount.ts';
import { cut, type Group, grouped, must, unique } from '../../../shared/collections.ts';
import { NATIVE_SOL, SOL, type SolanaAddress } from '../../../shared/families/solana.ts';
import { batchProblem } from '../../../shared/problem.ts';
import { counted } from '../../../shared/words.ts';
import type { Instruction, TokenMove } from '../../journal/model/records.ts';
import type { Built, Unsigned } from '../expiring/driver.ts';
import { readAccount, readRent } from './accounts.ts';
import { explainError } from './errors.ts';
import {
  encodeMessage,
  encodeTransaction,
  LARGEST_TRANSACTION_BYTES,
  sizeOf,
  withBudget,
} from './message.ts';
import { computeBudget, readonly, SYSTEM_PROGRAM } from './programs.ts';
import { type Recipients, referenceFor } from './reference.ts';
import { atSlot, confirmed, type SolanaSnapshot } from './snapshot.ts';

/** What a rail wants signed for one transfer. */
export type SolanaFunding = {
  purpose: 'fund' | 'refund' | 'remedy';
  transfer: string;
  instructions: Instruction[];
  /** Where it does not fit in one transaction: another, which must succeed first. */
  before?: Instruction[];
  payment: TokenMove;
  /** For a plain payment, whose last instruction is the transfer. Others need an id of their own. */
  recipients: Recipients | null;
  /** It may share a transaction with others. */
  shares: boolean;
  /** The accounts that it creates, at the account's expense. */
  creates: { address: SolanaAddress; bytes: number }[];
  sendBy: number | null;
};

/** `failure` follows "because". Its `transfer` is null where it is not one transfer's. */
export type Simulated = {
  fundings: Group<SolanaFunding>;
  instructions: Instruction[];
  units: number;
  failure: { reason: string; transfer: string | null } | null;
};

export const LAMPORTS_PER_SIGNATURE = 5_000n;
const MOST_UNITS = 1_400_000;

/** For what is not simulated. It is what a transaction gets for an instruction by default. */
const UNITS_PER_INSTRUCTION = 200_000;

/** Creating a token account takes more or fewer units by the bump of its address. */
const UNITS_MARGIN = { factor: 1.2, added: 5_000 };

/** In millionths of a lamport for a unit. Nodes report each block's lowest price, which is mostly 0. */
const LEAST_PRICE = 10_000n;

const simulationSchema = atSlot(
  z.object({
    err: z.unknown().nonoptional(),
    logs: z.array(z.string()).nullish(),
    unitsConsumed: z.int().default(0),
  }),
);

export async function build(
  chain: SolanaSnapshot,
  account: SolanaAddress,
  fundings: readonly SolanaFunding[],
): Promise<Built<'solana'>> {
  const [packs, price] = await Promise.all([
    simulatePacks(chain, account, fundings),
    readPrice(
      chain,
      fundings.flatMap(({ instructions }) => instructions),
    ),
  ]);

  const unsigned = packs.flatMap(({ fundings: own, instructions, units }): Unsigned<'solana'>[] => {
    const deadlines = own.flatMap(({ sendBy }) => sendBy ?? []);
    const sendBy = deadlines.length > 0 ? Math.min(...deadlines) : null;
    const [{ purpose, before }] = own;

    const after: Unsigned<'solana'> | undefined = before && {
      ...{ purpose: 'approve', transfers: [], payments: [], sendBy },
      body: { instructions: before, units: UNITS_PER_INSTRUCTION * before.length },
    };
    const main = {
      purpose,
      body: { instructions, units },
      sendBy,
      transfers: own.map(({ transfer }) => transfer),
      payments: own.map(({ payment }) => payment),
    };
    return after ? [after, { ...main, after }] : [main];
  });

  const units = unsigned.map(({ body }) => BigInt(body.units));
  const created = unique(fundings.flatMap(({ creates }) => creates.map(({ address }) => address)));
  const parts = [
    {
      name: `Base fee of ${counted(unsigned.length, 'transaction')}`,
      amount: LAMPORTS_PER_SIGNATURE * BigInt(unsigned.length),
    },
    { name: 'Priority fee', amount: sum(units.map((each) => divideUp(each * price, 1_000_000n))) },
    {
      name: `Rent of ${counted(created.length, fundings[0]?.purpose === 'remedy' ? 'new account' : 'new token account')}`,
      amount: await rentOf(chain, fundings),
    },
  ].filter(({ amount }) => amount > 0n);

  const failures = unique(packs.flatMap(({ failure }) => failure?.reason ?? []));
  return {
    unsigned,
    errors: failures.map((reason) =>
      batchProblem('would_revert', `A transaction would fail on ${chain.name}, because ${reason}.`),
    ),
    gas: {
      chain: chain.name,
      ...SOL,
      amount: sum(parts.map(({ amount }) => amount)),
      parts,
      gas: sum(units),
      ...(await readFunds(chain, account)),
      signatures: unsigned.length,
    },
  };
}

/** Each transaction runs on the same state, so none sees what an earlier one spends. */
export function simulatePacks(
  chain: SolanaSnapshot,
  account: SolanaAddress,
  fundings: readonly SolanaFunding[],
): Promise<Simulated[]> {
  const fits = (run: readonly SolanaFunding[]): boolean =>
    bytesOf(account, instructionsOf(run)) <= LARGEST_TRANSACTION_BYTES;

  const packs = grouped(fundings, ({ shares, recipients, transfer }) =>
    shares ? `${recipients}` : transfer,
  ).flatMap((alike) => cut(alike, fits));
  return Promise.all(packs.map((pack) => simulate(chain, account, pack)));
}

async function simulate(
  chain: SolanaSnapshot,
  account: SolanaAddress,
  fundings: Group<SolanaFunding>,
): Promise<Simulated> {
  const instructions = instructionsOf(fundings);
  const unrun = {
    fundings,
    instructions,
    units: Math.min(MOST_UNITS, UNITS_PER_INSTRUCTION * instructions.length),
  };

  const bytes = Math.max(sizeOf(account, instructions), sizeOf(account, fundings[0].before ?? []));
  if (bytes > LARGEST_TRANSACTION_BYTES) {
    const reason = `its transaction has ${bytes} bytes, and Solana takes ${LARGEST_TRANSACTION_BYTES}`;
    return { ...unrun, failure: { reason, transfer: fundings[0].transfer } };
  }

  // The review shows this as a shortfall of SOL, which says more than the simulation's error would.
  const paid = sum(
    fundings.map(({ payment }) => (payment.token === NATIVE_SOL ? payment.amount : 0n)),
  );
  const { balance, kept } = await readFunds(chain, account);
  if (balance - kept < LAMPORTS_PER_SIGNATURE + paid + (await rentOf(chain, fundings)))
    return { ...unrun, failure: null };

  const all = withBudget(account, instructions, MOST_UNITS, 0n);
  const transaction = encodeTransaction(encodeMessage(account, SYSTEM_PROGRAM, all)).toString(
    'base64',
  );
  const options = { ...confirmed(chain), encoding: 'base64', replaceRecentBlockhash: true };
  const { value } = await chain.once(`simulate ${transaction}`, () =>
    chain.node.ask('simulateTransaction', [transaction, options], simulationSchema),
  );

  if (value.err === null) {
    const units = Math.min(
      MOST_UNITS,
      Math.ceil(value.unitsConsumed * UNITS_MARGIN.factor) + UNITS_MARGIN.added,
    );
    return { fundings, instructions, units, failure: null };
  }

  const { reason, index } = explainError(
    value.err,
    all.map(({ program }) => program),
    value.logs ?? [],
  );
  const owners = fundings.flatMap((each) => each.instructions.map(() => each.transfer));
  const transfer =
    index === null ? null : (owners[index - (all.length - instructions.length)] ?? null);
  return { ...unrun, failure: { reason, transfer } };
}

function instructionsOf(pack: readonly SolanaFunding[]): Instruction[] {
  const all = pack.flatMap(({ instructions }) => instructions);
  const [{ recipients }, last] = [must(pack[0]), must(all.at(-1))];
  if (!recipients) return all;

  const reference = referenceFor(
    recipients,
    pack.map(({ transfer }) => transfer),
  );
  return all.with(-1, { ...last, accounts: [...last.accounts, readonly(reference)] });
}

function bytesOf(account: SolanaAddress, instructions: readonly Instruction[]): number {
  return sizeOf(account, [...computeBudget(0, 0n), ...instructions]);
}

async function rentOf(chain: SolanaSnapshot, fundings: readonly SolanaFunding[]): Promise<bigint> {
  const distinct = grouped(
    fundings.flatMap(({ creates }) => creates),
    ({ address }) => address,
  );
  return sum(await Promise.all(distinct.map(([{ bytes }]) => readRent(chain, bytes))));
}

/** A fee payer must keep the rent of its own account. */
async function readFunds(
  chain: SolanaSnapshot,
  address: SolanaAddress,
): Promise<{ balance: bigint; kept: bigint }> {
  const [account, kept] = await Promise.all([readAccount(chain, address), readRent(chain, 0)]);
  return { balance: account?.lamports ?? 0n, kept };
}

/** The upper quartile of what recent blocks asked, and never above the chain's cap. */
export function readPrice(
  chain: SolanaSnapshot,
  instructions: readonly Instruction[],
): Promise<bigint> {
  return chain.once('price', async () => {
    const written = instructions.flatMap(({ accounts }) =>
      accounts.flatMap(({ address, isWritable }) => (isWritable ? address : [])),
    );
    const schema = z.array(z.object({ prioritizationFee: z.int() }));
    const recent = await chain.node.ask(
      'getRecentPrioritizationFees',
      [unique(written).slice(0, 128)],
      schema,
    );

    const prices = recent.map(({ prioritizationFee }) => prioritizationFee).sort((a, b) => a - b);
    const usual = BigInt(prices[Math.floor(0.75 * prices.length)] ?? 0);
    return smaller(larger(usual, LEAST_PRICE), BigInt(chain.config.maxPriorityFee));
  });
}
