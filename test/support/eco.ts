import { type Address, decodeAbiParameters, decodeFunctionData, encodeFunctionData } from 'viem';
import { onTestFinished } from 'vitest';
import { EARLIER_CODE, PORTAL } from '../../src/main/practice/eco/contracts.ts';
import { PORTAL_ABI } from '../../src/main/rails/eco/contracts.ts';
import { encodeRoute, ROUTE } from '../../src/main/rails/eco/intent.ts';
import type { PracticeChain } from '../../src/shared/practice-network.ts';
import type { TestDesk } from './desk.ts';
import type { Meddler } from './proxy.ts';

type Edit = (intent: { route: any; reward: any }) => void;

/** Has the quote service answer with an intent that `edit` has changed. */
export function doctorQuotes(desk: TestDesk, edit: Edit) {
  return desk.proxyService('eco', async (_, forward) => edited(await forward(), edit));
}

/** A service that keeps more of every transfer: so many base units of each input. */
export function dearerBy(feeOf: (input: bigint) => bigint): Meddler {
  return async (request, forward) => {
    const input = BigInt(request.source.amount);
    const source = { ...request.source, amount: `${input - feeOf(input)}` };
    const quote = await forward({ ...request, source });

    return edited({ ...quote, source: request.source }, ({ reward }) => {
      reward.tokens[0].amount = input;
    });
  };
}

function edited(quote: any, edit: Edit) {
  const { transaction } = quote.execution;
  const [destination, bytes, reward] = decodeFunctionData({
    abi: PORTAL_ABI,
    data: transaction.data,
  }).args as any;

  const intent = { route: decodeAbiParameters(ROUTE, bytes)[0], reward };
  edit(intent);
  const args = [destination, encodeRoute(intent.route), intent.reward, false] as const;
  transaction.data = encodeFunctionData({ abi: PORTAL_ABI, functionName: 'publishAndFund', args });
  return quote;
}

/** Until the test ends, a chain's Portal is Eco's 3.2.20 alone, which cannot cancel. */
export async function useEarlierPortal({ practice }: TestDesk, chain: PracticeChain) {
  const client = practice.client(chain);
  const codeOf = async (address: Address) => (await client.getCode({ address }))!;
  const current = await codeOf(PORTAL);

  await client.setCode({ address: PORTAL, bytecode: await codeOf(EARLIER_CODE) });
  onTestFinished(async () => {
    await client.setCode({ address: PORTAL, bytecode: current });
    // The next test's proofs are of a final block, which must have this code too.
    await practice.controls.advance(1);
  });
}
