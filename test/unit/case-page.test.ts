import { sha256, toHex, zeroAddress, zeroHash } from 'viem';
import { expect, test } from 'vitest';
import { renderPage } from '../../src/main/desk/support/case-file/page.ts';
import { seal } from '../../src/main/desk/support/case-file/seal.ts';

// `verify` draws a saved page again, so a new word in `describeProof` would fail every one of them.
test('a case of version 1 is drawn as it always was, so that saved pages still verify', () => {
  const at = '2026-03-01T14:05:00.000Z';
  const end = {
    chain: 'base',
    chainId: 1,
    token: 'USDC',
    address: zeroAddress,
    decimals: 6,
    amount: '1250500000',
  };
  const finding = { code: 'code', summary: 'Summary.', next: 'Next.', earliest: at };
  const funds = { deadline: '1', nativeAmount: '0', tokens: [] };
  const intent = {
    destination: '1',
    route: { ...funds, salt: zeroHash, portal: zeroAddress, calls: [] },
    reward: { ...funds, creator: zeroAddress, prover: zeroAddress },
  };
  const read = { kind: 'read', because: 'of this' } as const;
  const storage = {
    kind: 'storage' as const,
    header: zeroHash,
    code: zeroHash,
    accountProof: [],
    storageProof: [],
  };

  const pages = (['delivered', 'never_delivered', 'open'] as const).map((verdict, index) =>
    renderPage(
      seal({
        ...{ format: 'waybill-case', version: 1, madeAt: at, network: 'practice' },
        transfer: {
          ...{ id: 't_1', reference: 'A', memo: '<b>', rail: 'eco', orderId: zeroHash },
          ...{
            status: index === 1 ? 'delivered' : 'in_flight',
            account: zeroAddress,
            recipient: zeroAddress,
            from: end,
            to: end,
          },
        },
        diagnosis: { ...finding, where: 'Here.', also: [finding], evidence: ['So.'], reply: 'Hi.' },
        timeline: [{ name: 'funded', at, chain: 'base', block: 1, tx: zeroHash, reason: null }],
        notes: [{ at, text: 'One\n\u202etwo' }],
        proofs: {
          delivery: {
            verdict,
            block: { number: 2, hash: zeroHash, time: 3 },
            nodes: index + 1,
            intent,
            evidence: index === 2 ? read : storage,
          },
          lacking: null,
          polymer: null,
        },
      }),
    ),
  );
  expect(sha256(toHex(pages.join()))).toMatchInlineSnapshot(
    `"0xb2f27014c7ec9296094164805e313d82e12027cd3790dff88b67ea8b7dfa0826"`,
  );
});

test('a case of version 2 is drawn as it always was', () => {
  const at = '2026-03-01T14:05:00.000Z';
  const end = {
    chain: 'base',
    chainId: 1,
    token: 'USDC',
    address: zeroAddress,
    decimals: 6,
    amount: '1',
  };
  const proof = { header: zeroHash, index: 0, receiptProof: [zeroHash], transactionProof: null };
  const receipts = [
    { chain: 'base', chainId: 1, tx: zeroHash, proof, lacking: null },
    { chain: 'tron', chainId: 2, tx: 'ab', proof: null, lacking: 'None.' },
  ];
  const file = seal({
    ...{ format: 'waybill-case', version: 2, madeAt: at, network: 'practice' },
    transfer: {
      ...{ id: 't_1', reference: null, memo: null, rail: 'relay', orderId: null },
      ...{ status: 'delivered', account: zeroAddress, recipient: zeroAddress, from: end, to: end },
    },
    diagnosis: {
      ...{ code: 'code', summary: 'Summary.', next: 'Next.', earliest: null },
      ...{ where: 'Here.', also: [], evidence: [], reply: 'Hi.' },
    },
    timeline: [],
    notes: [],
    proofs: { delivery: null, lacking: 'No.', polymer: null, receipts },
  });
  expect(sha256(toHex(renderPage(file)))).toBe(
    '0xb3d941c289edaf0a0698bff4d19ded7284f8075247f7d1cd4081762335e21819',
  );
});
