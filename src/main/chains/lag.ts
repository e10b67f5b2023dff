// A node that lags gives no error, so a chain's nodes are compared now and then.
import { UnavailableError } from '../../shared/errors.ts';
import { isoTime, spokenTime } from '../../shared/words.ts';
import type { Failover } from './failover.ts';

export type Head = { number: number; time: number };

/** Healthy nodes differ by a block or two, and Ethereum's are 12 seconds apart. */
const LAG_SECONDS = 30;

/** A comparison costs a request to every node, so it is frequent only while the head looks old. */
const SURVEY_EVERY_MS = { suspect: 15_000, healthy: 300_000 };

/** No chain that the desk knows goes this long without a block. */
const STOPPED_SECONDS = 600;

export function lags(head: Head, heads: readonly Head[]): boolean {
  return heads.some(({ number, time }) => number > head.number && time > head.time + LAG_SECONDS);
}

export function hasStopped(head: Head, time: number): boolean {
  return time > head.time + STOPPED_SECONDS;
}

/**
 * Gives a function that compares the nodes' heads when that is due, and demotes those that lag.
 * Only the first comparison is waited for, so that a node which hangs holds up no later pass.
 */
export function surveyor<Node>(
  nodes: Failover<Node>,
  headOf: (node: Node) => Promise<Head | null>,
): (last: Head | undefined) => Promise<void> {
  let first: Promise<void> | undefined;
  let surveyedAt = Number.NEGATIVE_INFINITY;
  let askedAt = 0;

  async function compare(): Promise<void> {
    const seen = await Promise.all(
      nodes.ranked().map(async (node) => ({ node, head: await headOf(node) })),
    );
    const heads = seen.flatMap(({ head }) => head ?? []);

    for (const { node, head } of heads.length > 0 ? seen : []) {
      if (!head || lags(head, heads)) nodes.demote(node);
    }
  }

  return async (last) => {
    const wasOld = !last || askedAt / 1000 - last.time > LAG_SECONDS;
    askedAt = Date.now();

    if (
      nodes.size > 1 &&
      performance.now() - surveyedAt > SURVEY_EVERY_MS[wasOld ? 'suspect' : 'healthy']
    ) {
      surveyedAt = performance.now();
      const comparing = compare();
      first ??= comparing;
    }
    await first;
  };
}

/**
 * Throws if one of the chains is far behind the clock, or behind another of them. A node that has
 * stopped following its chain goes on answering, and nothing would ever seem to happen there.
 */
export function requireCurrent(chains: readonly { name: string; head: Head }[], now: Date): void {
  for (const { name, head } of chains) {
    const ahead = chains.find((other) => hasStopped(head, other.head.time));
    if (!ahead && !hasStopped(head, now.getTime() / 1000)) continue;

    throw new UnavailableError(
      `The node of ${name} has no block since ${spokenTime(isoTime(head.time))}, which is far ` +
        `behind ${ahead ? ahead.name : "this machine's clock"}. It may have stopped following the chain.`,
    );
  }
}
