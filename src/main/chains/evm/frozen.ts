// Tether's tokens check only the sender, so a transfer to a frozen address succeeds. Circle's revert,
// so their list is not asked about a holder whom a simulation has paid.
import { type Address, concat, type Hex, pad, toFunctionSelector, zeroAddress } from 'viem';
import { unique, zip } from '../../../shared/collections.ts';
import type { RecipientFinding } from '../adapter.ts';
import { isSet, numberRead, type Read } from './call.ts';
import { readAll, tryReadAll } from './multicall.ts';
import type { Snapshot } from './snapshot.ts';

/** The getters of USDT on Ethereum, of USDT0 and Tether's later tokens, and of USDC and EURC. */
const GETTERS = [
  { selector: toFunctionSelector('isBlackListed(address)'), isRefused: false },
  { selector: toFunctionSelector('isBlocked(address)'), isRefused: false },
  { selector: toFunctionSelector('isBlacklisted(address)'), isRefused: true },
];

type Holding = { token: Address; holder: Address; isFreezable?: boolean; wasPaid?: boolean };

export async function readFreezes(
  chain: Snapshot,
  holdings: readonly Holding[],
): Promise<(RecipientFinding | null)[]> {
  const probes = unique(holdings.map(({ token }) => token)).flatMap((token) =>
    GETTERS.map((getter) => ({ token, ...getter })),
  );
  const answers = await tryReadAll(
    chain,
    probes.map(({ token, selector }) => isFrozen(token, selector, zeroAddress)),
  );
  const getters = zip(probes, answers).flatMap(([probe, answer]) => (answer === null ? [] : probe));

  const asked = holdings.flatMap((holding) =>
    getters
      .filter(({ token, isRefused }) => token === holding.token && !(isRefused && holding.wasPaid))
      .map((getter) => ({ holding, ...getter })),
  );
  const results = await readAll(
    chain,
    asked.map(({ token, selector, holding }) => isFrozen(token, selector, holding.holder)),
  );
  const frozen = new Map(
    zip(asked, results).flatMap(([{ holding, isRefused }, is]) =>
      is ? [[holding, isRefused] as const] : [],
    ),
  );

  return holdings.map((holding) => {
    const isRefused = frozen.get(holding);
    if (isRefused !== undefined) return { kind: 'frozen', isRefused };
    const hasList = getters.some(({ token }) => token === holding.token);
    return holding.isFreezable && !hasList ? { kind: 'unchecked' } : null;
  });
}

function isFrozen(token: Address, selector: Hex, holder: Address): Read<boolean> {
  return isSet(numberRead(token, concat([selector, pad(holder)])));
}
