import { expect, test } from '@playwright/test';
import {
  type Address,
  encodeFunctionData,
  erc20Abi,
  getCreate2Address,
  type Hex,
  size,
  slice,
  type TransactionReceipt,
} from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { practiceKey } from '../../src/main/signers/practice.ts';
import { sum } from '../../src/shared/amount.ts';
import { rows } from '../support/files.ts';
import type { Practice } from '../support/practice.ts';
import {
  composeIntents,
  ECO_ABI,
  ecoContracts,
  fundedIn,
  newAddress,
} from '../support/practice-intents.ts';
import { onNewNetwork, pay, rounded } from './support/paying.ts';

const TRANSFERS = Number(process.env.BENCH_ROWS ?? 200);
const ROUNDS = 3;
const AMOUNT = 100_000_000n;
const POLL_MS = 100;
const TREASURY = privateKeyToAccount(practiceKey('treasury'));

type Run = { seconds: number; signatures: number; gas: bigint };

/** On a new network with a block every second, where the treasury has signed nothing. */
function measured(publish: (practice: Practice) => Promise<number>): Promise<Run> {
  return onNewNetwork({ only: ['eco'], blockTime: 1 }, async (practice) => {
    const client = practice.client('base');
    const held = (): Promise<bigint> => practice.balance('base', 'USDC', TREASURY.address);
    const [before, first] = [await held(), await client.getBlockNumber()];
    const seconds = await publish(practice);

    const receipts: TransactionReceipt[] = [];
    for (let block = await client.getBlockNumber(); block > first; block--) {
      const all = await client.getBlockReceipts({ blockNumber: block });
      receipts.push(...all.filter(({ from }) => from === TREASURY.address.toLowerCase()));
    }
    expect(new Set(receipts.flatMap(fundedIn)).size).toBe(TRANSFERS);
    expect(before - (await held())).toBeGreaterThanOrEqual(AMOUNT * BigInt(TRANSFERS));

    // The account has permits off, so each signature is a transaction.
    const signatures = await client.getTransactionCount(TREASURY);
    expect(receipts).toHaveLength(signatures);
    return { seconds, signatures, gas: sum(receipts.map(({ gasUsed }) => gasUsed)) };
  });
}

/** It is spared the file, the quotes, the simulations and the journal. */
async function oneAtATime(practice: Practice): Promise<number> {
  const client = practice.client('base');
  const [token, { portal }] = [practice.token('base', 'USDC'), ecoContracts(practice)];
  const terms = Array.from({ length: TRANSFERS }, () => ({
    recipient: newAddress(),
    amount: AMOUNT,
  }));
  const intents = await composeIntents(practice, terms);

  async function sendAndWait(to: Address, data: Hex): Promise<void> {
    const hash = await client.sendTransaction({ account: TREASURY, to, data, gas: 300_000n });
    await client.waitForTransactionReceipt({
      hash,
      checkReplacement: false,
      pollingInterval: POLL_MS,
    });
  }

  const start = performance.now();
  for (const { destination, route, rewardDeadline: deadline, prover, amount } of intents) {
    const reward = {
      deadline,
      creator: TREASURY.address,
      prover,
      nativeAmount: 0n,
      tokens: [{ token, amount }],
    };
    const args = [destination, route, reward, false] as const;

    await sendAndWait(
      token,
      encodeFunctionData({ abi: erc20Abi, functionName: 'approve', args: [portal, amount] }),
    );
    await sendAndWait(
      portal,
      encodeFunctionData({ abi: ECO_ABI, functionName: 'publishAndFund', args }),
    );
  }
  return (performance.now() - start) / 1000;
}

/** From the start of the process until the chain shows the last funding, and the process has ended. */
async function withWaybill(practice: Practice): Promise<number> {
  const client = practice.client('base');
  const fundings = { address: ecoContracts(practice).portal, abi: ECO_ABI, fromBlock: 0n };
  const file = rows(TRANSFERS, { rail: 'eco' });

  const start = performance.now();
  await pay(practice, file);
  await expect
    .poll(
      async () =>
        (await client.getContractEvents({ ...fundings, eventName: 'IntentFunded' })).length,
      { intervals: [POLL_MS] },
    )
    .toBe(TRANSFERS);
  return (performance.now() - start) / 1000;
}

/** What it took to put the publisher on the chain, which is done once for all accounts. */
async function deploymentGas(practice: Practice): Promise<bigint> {
  const client = practice.client('base');
  const address = practice.config.chains.base!.batchPublisher!;

  for (let blockNumber = 1n; ; blockNumber++) {
    const { transactions } = await client.getBlock({ blockNumber, includeTransactions: true });

    // The deterministic deployment proxy takes a salt, and then the code.
    const deployment = transactions.find(
      ({ to, input }) =>
        to &&
        size(input) > 32 &&
        getCreate2Address({ from: to, salt: slice(input, 0, 32), bytecode: slice(input, 32) }) ===
          address,
    );
    if (deployment) return (await client.getTransactionReceipt(deployment)).gasUsed;
  }
}

test('publishing transfers over Eco, against one at a time', async () => {
  const runs: Run[] = [];
  for (let round = 0; round < ROUNDS; round++) runs.push(await measured(withWaybill));
  runs.sort((a, b) => a.seconds - b.seconds);

  const deployment = await onNewNetwork({ only: ['eco'] }, deploymentGas);
  const baseline = await measured(oneAtATime);

  const line = ({ seconds, signatures, gas }: Run): object => ({
    seconds: rounded(seconds),
    'times faster': rounded(baseline.seconds / seconds),
    signatures,
    gas: Number(gas),
    'share of the gas': rounded(Number(gas) / Number(baseline.gas), 3),
  });
  console.table({
    'One at a time': line(baseline),
    'Waybill, median': line(runs[Math.floor(ROUNDS / 2)]!),
    'Waybill, slowest': line(runs.at(-1)!),
  });
  console.log(`Not counted: ${deployment} gas to deploy the publisher, once on a chain.`);
});
