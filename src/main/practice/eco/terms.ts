import { isAddressEqual } from 'viem';
import { type PracticeEvmChain, UNSERVED_RECIPIENT } from '../../../shared/practice-network.ts';
import { findToken } from '../evm/tokens.ts';
import { PORTAL, PROVER } from './contracts.ts';
import { decodeRoute, type Intent, type Route } from './intent.ts';

/** Eco's solver fills nothing that is refundable sooner (eco-incorp/sauce, intent-defaults.md). */
const PROOF_BUFFER_SECONDS = 604_800n;

// As fine as any token, so that amounts compare without rounding.
const WORTH_DECIMALS = 36;

/** Gives the route of an intent whose terms a solver would take, whatever the chains then say. */
export function acceptedRoute(
  { route: bytes, reward }: Intent,
  source: PracticeEvmChain,
  destination: PracticeEvmChain,
): Route | undefined {
  const route = decodeRoute(bytes);
  if (!route) return undefined;

  const cost = worthOf(route.tokens, destination);
  const pay = worthOf(reward.tokens, source);
  // The Portal calls a reward funded once its largest entry is, if a token is listed twice.
  const rewardTokens = new Set(reward.tokens.map(({ token }) => token));

  const accepted =
    isAddressEqual(route.portal, PORTAL) &&
    isAddressEqual(reward.prover, PROVER) &&
    reward.deadline - route.deadline >= PROOF_BUFFER_SECONDS &&
    route.nativeAmount === 0n &&
    rewardTokens.size === reward.tokens.length &&
    cost !== undefined &&
    pay !== undefined &&
    pay >= cost &&
    !bytes.includes(UNSERVED_RECIPIENT.slice(2));

  return accepted ? route : undefined;
}

/** Stablecoins count at par. Any other token makes the whole unknown. */
function worthOf(amounts: Route['tokens'], chain: PracticeEvmChain): bigint | undefined {
  let worth = 0n;

  for (const { token, amount } of amounts) {
    const decimals = findToken(chain, token)?.decimals;
    if (decimals === undefined) return undefined;

    worth += amount * 10n ** BigInt(WORTH_DECIMALS - decimals);
  }
  return worth;
}
