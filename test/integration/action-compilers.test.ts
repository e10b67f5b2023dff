import { Payload } from '@0xsequence/wallet-primitives';
import { type Address, concat, decodeFunctionData, erc20Abi, hexToBytes } from 'viem';
import { expect, test } from 'vitest';
import { withSafeguards } from '../../src/main/chains/evm/actions/calldata.ts';
import { requireTransfer } from '../../src/main/journal/queries/transfers.ts';
import { toAcrossMessage } from '../../src/main/rails/across/message.ts';
import { HYDRATE_PROXY_ABI, toTrailsCall } from '../../src/main/rails/trails/payload.ts';
import { orRefuse } from '../../src/shared/parsed.ts';
import {
  actionRow,
  DEPOSIT,
  expectAsSimulated,
  holding,
  market,
  planJson,
  STAKE,
  SWAP_AND_LEND,
} from '../support/actions.ts';
import { deploy, readArtifact } from '../support/contracts.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { newAddress } from '../support/practice-intents.ts';

const desk = deskForEachTest();
const HANDLER = readArtifact(
  'node_modules/@across-protocol/contracts/dist/evm/artifacts/MulticallHandler.sol/MulticallHandler.json',
);

const THROUGH_NATIVE = [
  { do: 'swap', into: 'WETH', amount: '500' },
  { do: 'unwrap', amount: 'all' },
  { do: 'wrap', amount: 'all' },
  { do: 'unwrap', amount: '0.1' },
  { do: 'transfer', amount: 'all', to: newAddress() },
];

async function planned(actions: object[], changes: Record<string, string> = {}) {
  const { transfers, errors } = await planJson(desk, actionRow(actions, changes));
  expect(errors).toEqual([]);

  const { plan } = await requireTransfer((await desk.home.open()).journal.db, transfers[0]!.id);
  return { transfer: transfers[0]!, script: plan.script! };
}

/** Does what a relayer's fill does to Across's real handler. */
async function fillThroughHandler(script: Parameters<typeof toAcrossMessage>[0]): Promise<Address> {
  const handler = await deploy(desk.practice.client('arbitrum'), HANDLER);
  const args = [script.token, script.amount, handler, orRefuse(toAcrossMessage(script, handler))];

  await desk.practice.mint('arbitrum', 'USDC', handler, script.amount);
  const client = desk.practice.client('arbitrum');
  const [account] = await client.getAddresses();
  // An estimate would find the cheaper way, through the fallback.
  const hash = await client.writeContract({
    address: handler,
    abi: HANDLER.abi,
    functionName: 'handleV3AcrossMessage',
    args,
    account: account!,
    gas: 3_000_000n,
  });
  await client.waitForTransactionReceipt({ hash });
  return handler;
}

test.each([
  ['swap then lend', SWAP_AND_LEND],
  ['deposit then stake', [DEPOSIT, STAKE]],
  ['a way through the native coin', THROUGH_NATIVE],
])("Across's handler makes of %s what our runner would", async (_, actions) => {
  const { transfer, script } = await planned(actions, { fallback: newAddress() });
  const handler = await fillThroughHandler(script);

  await expectAsSimulated(desk.practice, transfer);
  for (const { address } of script.tokens)
    expect(await holding(desk.practice, address, handler)).toBe(0n);
});

test("Across's handler is made to check a minimum, and to take an allowance back", async () => {
  const [fallback, spender] = [newAddress(), newAddress()];
  const { script } = await planned([{ do: 'approve', spender, amount: '1' }, DEPOSIT], {
    fallback,
  });

  const handler = await fillThroughHandler(script);
  expect(
    await desk.practice.client('arbitrum').readContract({
      address: script.token,
      abi: erc20Abi,
      functionName: 'allowance',
      args: [handler, spender],
    }),
  ).toBe(0n);

  script.steps.at(-1)!.gain!.least = usdc('1001');
  await fillThroughHandler(script);
  expect(await holding(desk.practice, script.token, fallback)).toBe(usdc('1000'));
});

test("Trails' call is read back by Sequence's own library, and sweeps every token", async () => {
  for (const actions of [
    THROUGH_NATIVE,
    [{ do: 'transfer', amount: '1', to: newAddress() }],
    [
      { do: 'swap', into: 'WETH', amount: 'all' },
      { do: 'unwrap', amount: 'all' },
      { do: 'wrap', amount: '0.1' },
    ],
  ]) {
    const { script } = await planned(actions);
    const [packed] = decodeFunctionData({
      abi: HYDRATE_PROXY_ABI,
      data: orRefuse(toTrailsCall(script)),
    }).args;

    const calls = withSafeguards(script).map(({ target, value, data }) => ({
      to: target.toLowerCase(),
      value,
      data,
      gasLimit: 0n,
      delegateCall: false,
      onlyFallback: false,
      behaviorOnError: 'revert' as const,
    }));
    expect(Payload.decode(hexToBytes(packed))).toEqual({
      type: 'call',
      space: 0n,
      nonce: 0n,
      calls,
    });
  }

  const { script } = await planned([DEPOSIT]);
  const call = orRefuse(toTrailsCall(script));
  const [, hydration, target, swept, native] = decodeFunctionData({
    abi: HYDRATE_PROXY_ABI,
    data: call,
  }).args;
  const token = script.token.toLowerCase() as Address;

  expect(call.slice(0, 10)).toBe('0x80df36a0');
  // All USDC into the approval; all USDC and the proxy into the deposit; the proxy into the check.
  expect(hydration).toBe(
    concat([
      '0x00',
      '0x300024',
      token,
      '0x00',
      '0x01',
      '0x300004',
      token,
      '0x100030',
      '0x00',
      '0x02',
      '0x100010',
      '0x00',
    ]),
  );
  expect([target, swept, native]).toEqual([
    script.recipient,
    [script.token, market(desk.practice, 'usdc-vault')],
    false,
  ]);
});

test('what another executor cannot do is refused, and not approximated', async () => {
  const split = [
    { to: newAddress(), percent: '50' },
    { to: 'recipient', percent: '50' },
  ];
  const byPercent = (await planned([{ do: 'transfer', amount: 'all', split }])).script;
  const withFallback = (await planned([DEPOSIT], { fallback: newAddress() })).script;

  expect(toAcrossMessage(byPercent, newAddress())).toEqual({
    error: expect.stringContaining('percent'),
  });
  expect(toTrailsCall(byPercent)).toEqual({ error: expect.stringContaining('percent') });
  expect(toTrailsCall(withFallback)).toEqual({ error: expect.stringContaining('no fallback') });
});
