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
