// An intent's `IntentPublished` log has all of its terms, so every search leads back to that log.
import {
  type Address,
  decodeAbiParameters,
  decodeEventLog,
  decodeFunctionData,
  erc20Abi,
  type Hex,
  isAddress,
  isHash,
  slice,
  toEventSelector,
} from 'viem';
import { must, unique, zip } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { type Log, type LogQuery, readLogs, readTokenTransfers } from '../../chains/evm/logs.ts';
import { type Mined, readMined } from '../../chains/evm/mined.ts';
import { assetAt } from '../kit/assets.ts';
import type { Discovery, Search, SearchKey } from '../kit/search.ts';
import {
  executorOf,
  FULFILLED,
  FUNDED,
  PROOF_SENT,
  PROVEN,
  PUBLISHED,
  REFUNDED,
  WITHDRAWN,
} from './contracts.ts';
import { partiesOf } from './deposit.ts';
import { type EcoOrder, hashIntent, type Intent, ROUTE, type Route } from './intent.ts';
import { pinnedOn, portalsOn } from './settings.ts';
import { vaultsOf } from './vault.ts';

type Found = Discovery<EcoOrder, 'evm', 'evm'>;
type Rebuilt = Omit<Found['plan'], 'order'> & { intent: Intent; opaque: boolean };

const PUBLISHING = toEventSelector(PUBLISHED);
const HASH_IN_TOPIC: readonly string[] = [FULFILLED, PROOF_SENT, PROVEN].map((each) =>
  toEventSelector(each),
);
const HASH_IN_DATA: readonly string[] = [FUNDED, WITHDRAWN, REFUNDED].map((each) =>
  toEventSelector(each),
);

export async function find(search: Search, key: SearchKey): Promise<Found[]> {
  switch (key.kind) {
    case 'id':
      return isHash(key.id) ? published(search, { position: 1, values: [key.id] }) : [];
    case 'address':
      return isAddress(key.address)
        ? [
            ...(await published(search, { position: 2, values: [key.address] })),
            ...(await forwardedBy(search, key.address)),
          ]
        : [];
    case 'transaction': {
      const here = await rebuild(search, key.tx, key.tx.logs);
      const others = hashesIn(key.tx).filter(
        (hash) => !key.tx.logs.some(({ topics }) => topics[0] === PUBLISHING && topics[1] === hash),
      );
      return others.length === 0
        ? here
        : [...here, ...(await published(search, { position: 1, values: others }))];
    }
  }
}

/** These hashes are only candidates, so it does no harm that any contract can emit such a log. */
function hashesIn({ logs }: Mined): Hex[] {
  return unique(
    logs.flatMap(({ topics: [name = '0x', first], data }) => {
      if (HASH_IN_TOPIC.includes(name)) return first ?? [];
      return HASH_IN_DATA.includes(name) && data.length >= 66 ? slice(data, 0, 32) : [];
    }),
  );
}

function published(search: Search, topic: LogQuery['topic']): Promise<Found[]> {
  return search.onChains(
    Object.keys(search.config.chains).filter((chain) => pinnedOn(search.config, chain)),
    async (chain, after) => {
      const addresses = portalsOn(search.config, chain.name);
      const logs = await readLogs(chain, { addresses, events: [PUBLISHED], topic, after });

      const found: Found[] = [];
      for (const [hash, own] of Map.groupBy(logs, ({ tx }) => tx)) {
        const tx = await readMined(chain, hash);
        if (tx) found.push(...(await rebuild(search, tx, own)));
      }
      return found;
    },
  );
}

/** A deposit address's intents name its depositor, and not itself. Only its tokens lead to them. */
function forwardedBy(search: Search, address: Address): Promise<Found[]> {
  return search.onChains(
    Object.keys(search.config.chains).filter((chain) => pinnedOn(search.config, chain)),
    async (chain, after) => {
      if (!(await partiesOf(chain, address))) return [];

      const tokens = Object.values(chain.config.tokens).map((token) => token.address);
      const outflows = await readTokenTransfers(chain, {
        tokens,
        side: 'from',
        holders: [address],
        after,
      });

      const found: Found[] = [];
      for (const hash of unique(outflows.flatMap(({ tx, amount }) => (amount > 0n ? tx : [])))) {
        const tx = await readMined(chain, hash);
        if (tx) found.push(...(await rebuild(search, tx, tx.logs)));
      }
      return found.filter(({ plan }) => outflows.some(({ to }) => to === plan.order.vault));
    },
  );
}

async function rebuild(
  { config, remark }: Search,
  { chain, outcome }: Mined,
  logs: readonly Log[],
): Promise<Found[]> {
  const found: Found[] = [];

  for (const portal of portalsOn(config, chain.name)) {
    const all = logs
      .filter(({ address, topics }) => address === portal && topics[0] === PUBLISHING)
      .flatMap((log) => {
        const rebuilt = intentIn(config, chain.config.id, log);
        if ('value' in rebuilt) return rebuilt.value;

        remark(
          `Eco's intent ${log.topics[1]} was published in ${log.tx} on ${chain.name}. It cannot be followed, since ${rebuilt.error}.`,
        );
        return [];
      });
    if (all.length === 0) continue;

    const intents = all.map(({ intent }) => ({ ...intent, ...hashIntent(intent) }));
    const vaults = await vaultsOf(chain, portal, intents);

    for (const [{ intent: _, opaque, ...plan }, [intent, vault]] of zip(
      all,
      zip(intents, vaults),
    )) {
      const order = { ...intent, portal, vault, quote: null, seconds: null };
      found.push({
        key: intent.intentHash,
        plan: { ...plan, order },
        funding: outcome,
        ...(opaque && { opaque }),
      });
    }
  }
  return found;
}

function intentIn(config: Config, chainId: number, { topics, data }: Log): Parsed<Rebuilt> {
  const { args } = decodeEventLog({ abi: [PUBLISHED], topics: topics as [Hex, ...Hex[]], data });
  const { intentHash, destination, creator, prover, rewardTokens: tokens } = args;

  const route = routeIn(args.route);
  if (!route) return { error: 'its route is not for an EVM chain' };

  const reward = {
    deadline: args.rewardDeadline,
    creator,
    prover,
    nativeAmount: args.rewardNativeAmount,
    tokens,
  };
  const intent = { destination, route, reward };
  if (hashIntent(intent).intentHash !== intentHash) return { error: 'its route is oddly encoded' };
  if (tokens.length !== 1 || route.tokens.length !== 1)
    return { error: 'it does not carry exactly one token' };

  const [given, wanted] = [must(tokens[0]), must(route.tokens[0])];
  const [from, to] = [
    assetAt(config, chainId, given.token),
    assetAt(config, destination, wanted.token),
  ];
  if ('error' in from) return from;
  if ('error' in to) return to;
  // Any contract can call itself a Portal, and say that it has fulfilled the intent.
  if (!portalsOn(config, to.value.chain).includes(route.portal))
    return { error: `config.json does not pin its Portal, ${route.portal}, on ${to.value.chain}` };

  const payment = plainPaymentIn(route);
  return {
    value: {
      account: creator,
      from: from.value,
      to: to.value,
      spend: given.amount,
      ...(payment ?? { recipient: executorOf(route.portal), amount: wanted.amount }),
      orderId: intentHash,
      intent,
      opaque: !payment,
    },
  };
}

function routeIn(bytes: Hex): Route | null {
  try {
    return decodeAbiParameters(ROUTE, bytes)[0];
  } catch {
    return null;
  }
}

export function plainPaymentIn({
  tokens,
  calls: [call, second],
}: Route): { recipient: Address; amount: bigint } | null {
  if (!call || second || call.target !== tokens[0]?.token) return null;

  try {
    const { functionName, args } = decodeFunctionData({ abi: erc20Abi, data: call.data });
    return functionName === 'transfer' ? { recipient: args[0], amount: args[1] } : null;
  } catch {
    return null;
  }
}
