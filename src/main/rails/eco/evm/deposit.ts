// Eco's deposit addresses say whom they pay, but keep their token and their destination chain in a
// factory that they do not name. So those two are read from a simulation of the intent.

import {
  type Address,
  checksumAddress,
  decodeEventLog,
  encodeFunctionData,
  type Hex,
  parseAbi,
  slice,
  toEventSelector,
  toFunctionSelector,
} from 'viem';
import type { Money } from '../../../../shared/amount.ts';
import { zip } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { type Call, wordOf } from '../../../chains/evm/call.ts';
import { balanceOf } from '../../../chains/evm/erc20.ts';
import { readAll, tryReadAll } from '../../../chains/evm/multicall.ts';
import { explainRevert } from '../../../chains/evm/revert.ts';
import { runSequence } from '../../../chains/evm/simulator.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import type { Deposit } from '../../kit/remedies.ts';
import { PUBLISHED, REVERTS } from '../contracts.ts';
import { chainWithId, pinnedOn } from '../settings.ts';

type Held = Money & { address: Address };
type Trial = Pick<Deposit, 'toChain' | 'forwarding'>;

/** Anybody may create the intent, so anybody will do to simulate it. */
const ANYBODY: Address = '0x0000000000000000000000000000000000010000';

const OLDER_ABI = parseAbi(['function createIntent(uint256 amount)']);
const PUBLISHING = toEventSelector(PUBLISHED);

/** Whom it pays, and whom it refunds. Null if it does not respond as a deposit address. */
export async function partiesOf(
  chain: Snapshot,
  address: Address,
): Promise<Pick<Deposit, 'recipient' | 'depositor'> | null> {
  const reads = ['destinationAddress()', 'depositor()'].map((view) => ({
    to: address,
    data: toFunctionSelector(view),
    size: 32,
    decode: addressIn,
  }));
  const [recipient, depositor] = await tryReadAll(chain, reads);
  return recipient && depositor ? { recipient, depositor } : null;
}

export async function depositAt(
  chain: Snapshot,
  config: Config,
  address: Address,
): Promise<Deposit | null> {
  const portal = pinnedOn(config, chain.name, 'evm')?.portal;
  const parties = portal && (await partiesOf(chain, address));
  if (!parties) return null;

  const tokens = Object.entries(chain.config.tokens);
  const amounts = await readAll(
    chain,
    tokens.map(([, token]) => balanceOf(token.address, address)),
  );
  const balances = zip(tokens, amounts).flatMap(([[token, { address, decimals }], amount]) =>
    amount > 0n ? { token, address, decimals, amount } : [],
  );

  const trial = await tryForwarding(chain, config, { portal, address, balances });
  return { address, chain: chain.name, rail: 'eco', balances, ...parties, ...trial };
}

async function tryForwarding(
  chain: Snapshot,
  config: Config,
  { portal, address, balances }: { portal: Address; address: Address; balances: Held[] },
): Promise<Trial> {
  const refused = (error: string): Trial => ({ toChain: null, forwarding: { error } });
  if (balances.length === 0) return refused('It holds nothing to send.');

  // Today's contracts send their whole balance. Earlier ones are told how much.
  const calls: Call[] = [
    toFunctionSelector('createIntent()'),
    ...balances.map(({ amount }) => encodeFunctionData({ abi: OLDER_ABI, args: [amount] })),
  ].map((data) => ({ to: address, data }));
  const reads = balances.map((token) => balanceOf(token.address, address));

  let failure: string | undefined;
  for (const call of calls) {
    const [result, ...left] =
      (await runSequence(chain, { from: ANYBODY, calls: [call, ...reads], storage: [] })) ?? [];
    if (!result?.logs)
      return refused(
        `The node of ${chain.name} lacks eth_simulateV1, which shows where it would send.`,
      );
    if (!result.ok) {
      failure ??= explainRevert(result.data, [
        ...REVERTS,
        { signature: 'ZeroAmount()', meaning: 'it holds none of the one token that it sends' },
      ]);
      continue;
    }

    // Those that go through CCTP publish two intents, one of which stays on this chain.
    const ids = result.logs
      .filter((log) => checksumAddress(log.address) === portal && log.topics[0] === PUBLISHING)
      .map(({ topics, data }) =>
        Number(
          decodeEventLog({ abi: [PUBLISHED], topics: topics as [Hex, ...Hex[]], data }).args
            .destination,
        ),
      );
    const id = ids.find((each) => each !== chain.config.id) ?? ids[0];
    const sends = zip(balances, left)
      .map(([held, { data }]) => ({ ...held, amount: held.amount - wordOf(data, 0) }))
      .find(({ amount }) => amount > 0n);
    if (id === undefined || !sends)
      return refused('It would fund no intent at the Portal that the configuration pins.');

    const name = chainWithId(config, BigInt(id));
    return {
      toChain: name ?? `chain ${id}`,
      forwarding: { value: { ...call, gas: result.gas, sends } },
    };
  }
  return refused(`Creating its intent would fail: ${failure}.`);
}

/** A destination may be on Solana, whose address fills the whole word. */
function addressIn(answer: Hex): string {
  return wordOf(answer, 0) < 2n ** 160n
    ? checksumAddress(slice(answer, 12, 32))
    : slice(answer, 0, 32);
}
