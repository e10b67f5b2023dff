// Tracking believes whichever node answers. If that one hides a delivery, a refund would take the
// money that a solver is owed, and a resend would pay twice. So each of the destination's nodes is
// asked by itself first.
import { type Group, must, unique } from '../../../../shared/collections.ts';
import { type Config, requireChain } from '../../../../shared/config.ts';
import { orFailure } from '../../../../shared/errors.ts';
import { isArrival, type TransferState } from '../../../../shared/transfer-state.ts';
import { type ChainViews, createChains } from '../../../chains/views.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { transactionsById } from '../../../journal/queries/transactions.ts';
import { GapInLogs } from '../../../rails/kit/observation.ts';
import { railOf } from '../../../rails/registry.ts';
import type { Desk } from '../../model/desk.ts';
import { byRoute } from '../../model/rail-context.ts';
import { fingerprintOf } from '../dispute.ts';
import { type Observed, observeRoute, type Tracked } from '../observe.ts';
import { applyDissent } from './apply.ts';

/** `words` is a sentence. */
type Answer =
  { says: 'undelivered' } | { says: 'disagrees' | 'unknown'; words: string; showsDelivery?: true };

type Node = { name: string; url: string; views: ChainViews };

/** What is about to be done, and whether one node's view of a transfer allows it. */
type Act = { done: string; allows(standing: TransferState): boolean };

const REFUND: Act = { done: 'refunded', allows: ({ reclaim }) => reclaim?.state === 'now' };
const RESEND: Act = { done: 'paid again', allows: ({ undeliverable }) => undeliverable };

const NODES_NEEDED = 2;

/** Why some transfers must not be refunded yet, by id. */
export function unconfirmedRefunds(
  desk: Desk,
  transfers: readonly Transfer[],
): Promise<Map<string, string>> {
  return unconfirmed(desk, transfers.filter(refundRestsOnNodes), REFUND);
}

/** Why some transfers must not be paid again yet, by id. */
export function unconfirmedResends(
  desk: Desk,
  transfers: readonly Transfer[],
): Promise<Map<string, string>> {
  return unconfirmed(desk, transfers.filter(resendRestsOnNodes), RESEND);
}

/** Where a destination has several nodes, two must show that a transfer was not delivered, and none that it was. */
async function unconfirmed(
  desk: Desk,
  transfers: readonly Transfer[],
  act: Act,
): Promise<Map<string, string>> {
  const nodesOf = new Map<string, Node[]>();
  const reasons = new Map<string, string>();

  for (const group of byRoute(transfers)) {
    const { chain } = group[0].plan.to;
    const nodes = nodesOf.get(chain) ?? eachNodeOf(desk.config, chain);
    nodesOf.set(chain, nodes);
    if (nodes.length < NODES_NEEDED) continue;

    const tracked = await rewound(desk, group);
    const answers = await Promise.all(nodes.map((node) => ask(desk, node, tracked, act)));
    for (const [index, { id }] of group.entries()) {
      const own = answers.map((each) => must(each[index]));
      const words = whyNot(own, act);
      if (!words) continue;

      reasons.set(id, words);
      const witness = nodes[own.findIndex((answer) => 'showsDelivery' in answer)];
      if (witness) await applyDissent(desk, id, { node: fingerprintOf(witness.url), words });
    }
  }
  return reasons;
}

/** A surplus that is left after a delivery is the account's either way. */
function refundRestsOnNodes({ plan, standing }: Transfer): boolean {
  return isEscrow(plan) && REFUND.allows(standing) && !standing.stages.some(isArrival);
}

/** A rail that refunds by itself has made its own check, but an escrow opens without one. */
function resendRestsOnNodes({ plan, standing }: Transfer): boolean {
  const hasExpired = standing.stages.some(({ name }) => name === 'expired');
  return hasExpired && RESEND.allows(standing) && (isEscrow(plan) || !standing.final);
}

function isEscrow(plan: Transfer['plan']): boolean {
  const { refund, refundFunding } = railOf(plan);
  return Boolean(refund ?? refundFunding);
}

/** Nodes are named by their position, since a URL may hold a key. */
function eachNodeOf(config: Config, name: string): Node[] {
  const chain = requireChain(config, name);

  return unique(chain.rpc).map((url) => {
    const place = chain.rpc.indexOf(url);
    const logs = 'jsonRpc' in chain && chain.jsonRpc?.[place];
    const alone = { ...chain, rpc: [url], ...(logs && { jsonRpc: [logs] }) };
    const chains = createChains({ ...config, chains: { ...config.chains, [name]: alone } });
    return { name: `Node ${place + 1} of ${name}`, url, views: chains.failFast().views() };
  });
}

/** Each transfer as if nothing had been read of its destination. */
async function rewound({ journal }: Desk, group: Group<Transfer>): Promise<Group<Tracked>> {
  const fundings = await transactionsById(
    journal.db,
    unique(group.map(({ funding }) => must(funding))),
  );

  return group.map((transfer) => ({
    ...transfer,
    cursor: {
      ...(transfer.cursor ?? transfer.plan.since),
      destination: transfer.plan.since.destination,
    },
    standing: { ...transfer.standing, undeliverable: false },
    funded: must(fundings.find(({ id }) => id === transfer.funding)),
    reclaiming: false,
  })) as Group<Tracked>;
}

async function ask(
  desk: Desk,
  { name, views }: Node,
  group: Group<Tracked>,
  act: Act,
): Promise<Answer[]> {
  let says: 'disagrees' | 'unknown' = 'unknown';
  const seen = await orFailure(() =>
    observeRoute(desk, views, group).catch((error: unknown) => {
      // Its state may show a delivery of which it has no log.
      if (error instanceof GapInLogs) says = 'disagrees';
      throw error;
    }),
  );

  return 'failure' in seen
    ? group.map(() => ({ says, words: `${name} could not be checked. ${seen.failure}` }))
    : seen.map((observed) => answerIn(name, observed, act));
}

function answerIn(node: string, { standing, stale }: Observed, act: Act): Answer {
  const arrival = standing.stages.find(isArrival);
  if (arrival) {
    const words = `${node} shows that it was delivered, in ${arrival.tx}.`;
    return { says: 'disagrees', words, showsDelivery: true };
  }
  if (stale) return { says: 'unknown', words: `${node} could not be checked. ${stale}` };
  if (act.allows(standing)) return { says: 'undelivered' };

  return standing.status === 'attention'
    ? { says: 'disagrees', words: `${node} shows something else. ${standing.summary}` }
    : { says: 'unknown', words: `${node} does not show yet that it can never be delivered.` };
}

function whyNot(answers: readonly Answer[], { done }: Act): string | null {
  const wordsOf = (kind: 'disagrees' | 'unknown'): string[] =>
    answers.flatMap((answer) => (answer.says === kind ? answer.words : []));
  const [against, unknown] = [wordsOf('disagrees'), wordsOf('unknown')];

  if (against.length > 0)
    return `${against.join(' ')} Do not refund it or pay it again. Find the node that is wrong, and remove it in Settings.`;
  return answers.length - unknown.length < NODES_NEEDED
    ? `It is not ${done} until two nodes show that it was not delivered. ${unknown.join(' ')} Try again later, or replace that node in Settings.`
    : null;
}
