// The calls to a Portal that is a Solidity contract, as on EVM chains and Tron.
import {
  type Abi,
  type Address,
  decodeEventLog,
  decodeFunctionData,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  prepareEncodeFunctionData,
  slice,
  toEventSelector,
  toFunctionSelector,
} from 'viem';
import { unique } from '../../../shared/collections.ts';
import { addressRead, type Read } from '../../chains/evm/call.ts';
import {
  FULFILLED,
  FUNDED,
  PORTAL_ABI,
  PROOF_SENT,
  PROVEN,
  PUBLISHED,
  REFUNDED,
  WITHDRAWN,
} from './contracts.ts';
import type { Publication } from './end.ts';
import { encodeRoute, rewardInAbi, rewardOn } from './intent.ts';
import type { EcoFamily, EcoOrder, Intent, Route } from './terms.ts';

type Log = { address: string; topics: readonly Hex[]; data: Hex };

const PUBLISHING = toEventSelector(PUBLISHED);
const HASH_IN_TOPIC: readonly string[] = [FULFILLED, PROOF_SENT, PROVEN].map((each) =>
  toEventSelector(each),
);
const HASH_IN_DATA: readonly string[] = [FUNDED, WITHDRAWN, REFUNDED].map((each) =>
  toEventSelector(each),
);

// Prepared once, since they are encoded for every row.
const PUBLISH_AND_FUND = prepareEncodeFunctionData({
  abi: PORTAL_ABI,
  functionName: 'publishAndFund',
});
const VAULT_ADDRESS = prepareEncodeFunctionData({
  abi: PORTAL_ABI,
  functionName: 'intentVaultAddress',
});

/** Never `publishAndFundFor`, which wants an allowance for each vault. */
export function publishAndFund(
  { destination, route, reward }: Intent<EcoFamily>,
  allowPartial = false,
): Hex {
  const args = [destination, encodeRoute(route), rewardInAbi(reward), allowPartial] as const;
  return encodeFunctionData({ ...PUBLISH_AND_FUND, args });
}

/** These all name an intent by the same three arguments. */
export function callAbout(
  { destination, routeHash, reward }: EcoOrder<EcoFamily>,
  functionName: 'refund' | 'refundTo' | 'recoverToken' | 'withdraw' | 'fund',
  ...rest: (Address | boolean)[]
): Hex {
  const args = [destination, routeHash, rewardInAbi(reward), ...rest];
  return encodeFunctionData<Abi>({ abi: PORTAL_ABI, functionName, args });
}

export function vaultOf(
  portal: Address,
  { destination, route, reward }: Intent<EcoFamily>,
): Read<Address> {
  const args = [destination, encodeRoute(route), rewardInAbi(reward)] as const;
  return addressRead(portal, encodeFunctionData({ ...VAULT_ADDRESS, args }));
}

export function portalOf(prover: Address): Read<Address> {
  return addressRead(prover, toFunctionSelector('PORTAL()'));
}

/** An `IntentPublished` log has all of an intent's terms. Only a pinned Portal's counts. */
export function publishedIn<F extends 'evm' | 'tron'>(
  family: F,
  portals: readonly string[],
  logs: readonly Log[],
  funding: Publication['funding'],
): Publication<F>[] {
  return logs.flatMap(({ address: portal, topics, data }) => {
    if (!portals.includes(portal) || topics[0] !== PUBLISHING) return [];

    const { args } = decodeEventLog({ abi: [PUBLISHED], topics: topics as [Hex, ...Hex[]], data });
    const { intentHash, destination, route, creator, prover } = args;
    const reward = rewardOn(family, {
      deadline: args.rewardDeadline,
      creator,
      prover,
      nativeAmount: args.rewardNativeAmount,
      tokens: args.rewardTokens,
    });
    return { portal, intentHash, destination, route, reward, funding } as Publication<F>;
  });
}

/**
 * The intents that these logs name, but do not publish. They are only candidates, so it does no harm
 * that any contract can emit such a log.
 */
export function namedIn(logs: readonly Log[]): Hex[] {
  const named = logs.flatMap(({ topics: [name = '0x', first], data }) => {
    if (HASH_IN_TOPIC.includes(name)) return first ?? [];
    return HASH_IN_DATA.includes(name) && data.length >= 66 ? slice(data, 0, 32) : [];
  });
  return unique(named).filter(
    (hash) => !logs.some(({ topics }) => topics[0] === PUBLISHING && topics[1] === hash),
  );
}

export function plainPaymentIn({
  tokens,
  calls: [call, second],
}: Route<EcoFamily>): { recipient: Address; amount: bigint } | null {
  if (!call || second || call.target !== tokens[0]?.token) return null;

  try {
    const { functionName, args } = decodeFunctionData({ abi: erc20Abi, data: call.data });
    return functionName === 'transfer' ? { recipient: args[0], amount: args[1] } : null;
  } catch {
    return null;
  }
}
