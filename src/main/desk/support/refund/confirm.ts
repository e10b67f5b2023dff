// Tracking believes whichever node answers. If that one hides a delivery, a refund would take the
// money that a solver is owed, so each of the destination's nodes is asked by itself first.
import { type Group, must, unique } from '../../../../shared/collections.ts';
import { type Config, requireChain } from '../../../../shared/config.ts';
import { orFailure } from '../../../../shared/errors.ts';
import { isArrival } from '../../../../shared/transfer-state.ts';
import { type ChainViews, createChains } from '../../../chains/views.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { transactionsById } from '../../../journal/queries/transactions.ts';
import { GapInLogs } from '../../../rails/kit/observation.ts';
import { railOf } from '../../../rails/registry.ts';
import type { Desk } from '../../model/desk.ts';
import { byRoute } from '../../model/rail-context.ts';
import { type Observed, observeRoute, type Tracked } from '../../tracking/observe.ts';

/** `words` is a sentence. */
type Answer = { says: 'undelivered' } | { says: 'disagrees' | 'unknown'; words: string };

type Node = { name: string; views: ChainViews };

const NODES_NEEDED = 2;

/**
 * Why some transfers must not be refunded yet, by id. Where a destination has several nodes, two
 * must show that the transfer was not delivered, and none that it was.
 */
export async function unconfirmedRefunds(
  desk: Desk,
  transfers: readonly Transfer[],
): Promise<Map<string, string>> {
  const nodesOf = new Map<string, Node[]>();
  const reasons = new Map<string, string>();

  for (const group of byRoute(transfers.filter(restsOnNoDelivery))) {
    const { chain } = group[0].plan.to;
    const nodes = nodesOf.get(chain) ?? eachNodeOf(desk.config, chain);
    nodesOf.set(chain, nodes);
    if (nodes.length < NODES_NEEDED) continue;

    const tracked = await rewound(desk, group);
    const answers = await Promise.all(nodes.map((node) => ask(desk, node, tracked)));
    for (const [index, { id }] of group.entries()) {
      const reason = whyNot(answers.map((each) => must(each[index])));
      if (reason) reasons.set(id, reason);
    }
  }
  return reasons;
}

/** A surplus that is left after a delivery is the account's either way. */
function restsOnNoDelivery({ plan, standing }: Transfer): boolean {
  const { refund, refundFunding } = railOf(plan);
  const isEscrow = Boolean(refund ?? refundFunding);
  return isEscrow && standing.reclaim?.state === 'now' && !standing.stages.some(isArrival);
}

/** Nodes are named by their position, since a URL may hold a key. */
function eachNodeOf(config: Config, name: string): Node[] {
  const chain = requireChain(config, name);

  return unique(chain.rpc).map((url) => {
    const place = chain.rpc.indexOf(url);
    const logs = chain.kind === 'tron' && chain.jsonRpc?.[place];
    const alone = { ...chain, rpc: [url], ...(logs && { jsonRpc: [logs] }) };
    const chains = createChains({ ...config, chains: { ...config.chains, [name]: alone } });
    return { name: `Node ${place + 1} of ${name}`, views: chains.failFast().views() };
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

async function ask(desk: Desk, { name, views }: Node, group: Group<Tracked>): Promise<Answer[]> {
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
    : seen.map((observed) => answerIn(name, observed));
}

function answerIn(node: string, { standing, stale }: Observed): Answer {
  const arrival = standing.stages.find(isArrival);
  if (arrival)
    return { says: 'disagrees', words: `${node} shows that it was delivered, in ${arrival.tx}.` };
  if (stale) return { says: 'unknown', words: `${node} could not be checked. ${stale}` };
  if (standing.reclaim?.state === 'now') return { says: 'undelivered' };

  return standing.status === 'attention'
    ? { says: 'disagrees', words: `${node} shows something else. ${standing.summary}` }
    : { says: 'unknown', words: `${node} does not show yet that it can never be delivered.` };
}

function whyNot(answers: readonly Answer[]): string | null {
  const wordsOf = (kind: 'disagrees' | 'unknown'): string[] =>
    answers.flatMap((answer) => (answer.says === kind ? answer.words : []));
  const [against, unknown] = [wordsOf('disagrees'), wordsOf('unknown')];

  if (against.length > 0)
    return `${against.join(' ')} Do not refund it or pay it again. Find the node that is wrong, and remove it in Settings.`;
  return answers.length - unknown.length < NODES_NEEDED
    ? `It is not refunded until two nodes show that it was not delivered. ${unknown.join(' ')} Try again later, or replace that node in Settings.`
    : null;
}
