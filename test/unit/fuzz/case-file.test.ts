import { beginCell } from '@ton/core';
import * as fc from 'fast-check';
import { toRlp, zeroAddress, zeroHash } from 'viem';
import { expect, test } from 'vitest';
import { renderPage } from '../../../src/main/desk/support/case-file/page.ts';
import { seal } from '../../../src/main/desk/support/case-file/seal.ts';
import { verifyFile } from '../../../src/main/desk/support/case-file/verify.ts';
import { type CaseContent, caseFileSchema, caseSchema } from '../../../src/shared/case-file.ts';
import type { DeliveryProof, TransactionProof } from '../../../src/shared/proofs.ts';
import { anyText, bytesOf, damagedJson, damagedText } from './damage.ts';
import { expectSentence, fuzz, unlessRefused } from './run.ts';
import { AMOUNT, SOLANA, TRON, tronLeafOf } from './samples.ts';

const at = '2026-03-01T14:05:00.000Z';
const reaches = ['passed', 'failed'];

type Payment = { id: string; owner: string; payee: string; token: string };

function caseOf(
  { id: tx, owner, payee, token }: Payment,
  proof: TransactionProof | null,
  delivery: DeliveryProof | null = null,
): CaseContent {
  const place = { chain: 'there', chainId: 1 };
  const end = { ...place, token: 'USDT', address: token, decimals: 6, amount: `${AMOUNT}` };
  const finding = { code: 'delivered', summary: 'It arrived.', next: 'Nothing.', earliest: at };

  return {
    ...{ format: 'waybill-case', version: 3, madeAt: at, network: 'practice' },
    transfer: {
      ...{ id: 't_1', reference: 'A', memo: '<b>', rail: 'eco', orderId: zeroHash },
      ...{ status: 'delivered', account: owner, recipient: payee, from: end, to: end },
    },
    diagnosis: { ...finding, where: 'There.', also: [], evidence: [], reply: 'Hello.' },
    timeline: [{ name: 'fulfilled', at, chain: 'there', block: 1, tx, reason: null }],
    notes: [{ at, text: 'A note' }],
    proofs: {
      ...{ delivery, lacking: null, polymer: null },
      receipts: [{ ...place, tx, proof, lacking: null, shows: ['delivery'] }],
    },
  };
}

const transaction = tronLeafOf(TRON.raw).toString('hex');
const ON_TRON = caseOf(TRON, { family: 'tron', transaction, inclusion: null });
const ON_SOLANA = caseOf(SOLANA, { family: 'solana', transaction: SOLANA.wire.toString('base64') });

// These prove nothing even when whole, but they take damage to the other decoders.
const header = toRlp(Array.from({ length: 15 }, (_, index) => (index < 6 ? zeroHash : '0x01')));
const cell = beginCell().storeUint(7, 4).storeBuffer(Buffer.alloc(90, 1)).endCell();
const funds = { deadline: '1', nativeAmount: '0', tokens: [{ token: zeroAddress, amount: '1' }] };
const FORGED = [
  caseOf(TRON, { header, index: 0, receiptProof: [header], transactionProof: [header] }),
  caseOf(
    { ...TRON, id: cell.hash().toString('hex') },
    { family: 'ton', transaction: cell.toBoc().toString('base64'), account: '0:1', holding: null },
  ),
  caseOf(TRON, null, {
    ...{ verdict: 'delivered', block: { number: 1, hash: zeroHash, time: 1 }, nodes: 1 },
    intent: {
      destination: '1',
      route: { ...funds, salt: zeroHash, portal: zeroAddress, calls: [] },
      reward: { ...funds, creator: zeroAddress, prover: zeroAddress },
    },
    evidence: { kind: 'storage', header, code: '0x00', accountProof: [header], storageProof: [] },
  }),
];

async function passes(text: string): Promise<boolean> {
  const result = await unlessRefused(() => verifyFile(text, { signer: zeroAddress, topics: 2 }));
  for (const fault of result?.faults ?? []) expectSentence(fault);
  return result?.faults.length === 0;
}

test('a damaged case file passes only if it says the same', async () => {
  const file = seal(ON_TRON);
  const [json, page] = [JSON.stringify(file), renderPage(file)];
  const texts = fc.oneof(
    ...[damagedJson(file), damagedText(json), damagedText(page), anyText],
    bytesOf(0, 400).map((bytes) => `0x${bytes.toString('hex')}`),
    fc.constantFrom(json, page.replaceAll('\n', '\r\n')),
  );

  await fuzz(texts, { runs: 100, reaches }, async (text) => {
    if (!(await passes(text))) return 'failed';

    if (text.trim().startsWith('<')) expect(text.replaceAll('\r', '').trim()).toBe(page.trim());
    else expect(caseFileSchema.parse(JSON.parse(text))).toEqual(file);
    return 'passed';
  });
});

test('a file that is edited and sealed again shows no other payment, and breaks nothing', async () => {
  const edits = fc.oneof(...[ON_TRON, ON_SOLANA, ...FORGED].map(damagedJson));

  await fuzz(fc.tuple(edits, fc.boolean()), { runs: 120, reaches }, async ([json, isPage]) => {
    const { data } = caseSchema.safeParse(JSON.parse(json));
    if (!data) return 'malformed';

    const text = isPage ? renderPage(seal(data)) : JSON.stringify(seal(data));
    const { faults, needsNode, proven } = await verifyFile(text, {});
    for (const fault of faults) expectSentence(fault);
    expect(proven).toBe(false);
    if (!needsNode) return 'failed';

    const { recipient, to } = data.transfer;
    const { payee, token } = recipient === TRON.payee ? TRON : SOLANA;
    expect([recipient, to.address, to.amount]).toEqual([payee, token, `${AMOUNT}`]);
    return 'passed';
  });
});
