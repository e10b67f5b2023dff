import type { Address, Hex } from 'viem';
import { grouped } from '../../../shared/collections.ts';
import type { SolverMode } from '../../../shared/practice-network.ts';
import { createBackoff } from '../backoff.ts';
import type { Chain } from '../evm/chain.ts';
import { awaitsBlock, sendAs } from '../evm/roles.ts';
import { CALLS_PER_BLOCK, simulateCalls } from '../evm/solver-account.ts';
import type { Book, Entry } from './book.ts';
import { type Calls, listOf, payment } from './calls.ts';
import { GUEST, RELAYER_ROLE } from './contracts.ts';
import type { Course, Ledger, Side } from './ledger.ts';
import { execution, walletOf } from './wallet.ts';

export type Relayer = {
  /** Until this is called, a round that found nothing to do is not repeated. */
  noteChange(): void;
  /** Takes each intent one step on: into the bridge, out of it, or to its recipient. */
  work(): Promise<void>;
  forgetFailures(): void;
};

/** Its data is made only once it is taken up, since that means hashing. */
type Step = { key: string; chain: Chain; target: Address; encode(): Hex };

export function createRelayer(
  chains: Chain[],
  book: Book,
  ledger: Ledger,
  mode: () => SolverMode,
): Relayer {
  const backoff = createBackoff();
  let changes = 0;
  let idleAt = -1;

  async function findSteps(): Promise<Step[]> {
    const courseOf = await ledger();
    const now = Math.min(...(await Promise.all(chains.map((chain) => chain.time()))));
    return [...book.entries.values()].flatMap(
      (entry) => nextStep(entry, courseOf(entry.intent), now) ?? [],
    );
  }

  async function work(): Promise<void> {
    if (mode() === 'off' || book.entries.size === 0 || idleAt === changes) return;

    const seen = changes;
    if ((await findSteps()).length === 0) {
      idleAt = seen;
      return;
    }

    // The ledger is read again after this, so it shows all that was sent to these before.
    const free: Chain[] = [];
    for (const chain of chains) if (!(await awaitsBlock(chain, RELAYER_ROLE))) free.push(chain);

    const calls = (await findSteps())
      .filter(({ key, chain }) => free.includes(chain) && backoff.isDue(key))
      .slice(0, CALLS_PER_BLOCK)
      .map((step) => ({ ...step, data: step.encode() }));

    for (const alike of grouped(calls, ({ chain, target }) => `${chain.id} ${target}`)) {
      const [{ chain, target }] = alike;
      const { transactions, failed } = await simulateCalls(chain, RELAYER_ROLE, target, alike);
      for (const { key } of failed) backoff.postpone(key);
      if (transactions.length > 0) await sendAs(chain, RELAYER_ROLE, transactions);
    }
  }

  return { noteChange: () => void changes++, work, forgetFailures: backoff.clear };
}

function nextStep({ intent, executed }: Entry, course: Course, now: number): Step | null {
  const { intentId, ownerAddress: owner, quote, timedRefundUnlockTimestamp: unlock } = intent;
  const { origin, destination, forwarded, bridged, delivered, refunded, stranded } = course;

  const run = (name: string, side: Side, calls: () => Calls): Step => ({
    key: `${name} ${intentId}`,
    chain: side.chain,
    target: GUEST,
    encode: () => execution(walletOf(owner, side.calls, unlock), calls()),
  });

  // A real chain mines the payment into the bridge again after a reorg. anvil drops it.
  if (bridged && !forwarded && origin.balance > 0n)
    return run(origin.address, origin, () => origin.calls);
  if (delivered || refunded) return null;

  if (forwarded && !bridged) {
    const { chain, token, address } = destination;
    const encode = (): Hex => payment(token, address, BigInt(quote.toAmount)).data;
    return { key: `bridge ${intentId}`, chain, target: token, encode };
  }

  const holder = bridged ? destination : origin;
  if (holder.balance === 0n) return null;

  if (now >= unlock) {
    const { chain, token, balance } = holder;
    return run('refund', holder, () => listOf(chain.id, [payment(token, owner, balance)]));
  }
  return executed && !stranded ? run(holder.address, holder, () => holder.calls) : null;
}
