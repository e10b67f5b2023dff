// A direct transfer's case file on Tron, Solana and TON: what it proves, and what it cannot be made to.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Cell } from '@ton/core';
import { fromRlp, type Hex, keccak256, toRlp } from 'viem';
import { describe, expect, test } from 'vitest';
import { renderPage } from '../../src/main/desk/support/case-file/page.ts';
import { seal } from '../../src/main/desk/support/case-file/seal.ts';
import { withExpiringChains } from '../support/expiring-desk.ts';
import { type FileRow, row } from '../support/files.ts';
import { onMethod, rpcResult } from '../support/proxy.ts';
import { newTonAddress, tonDeskForEachTest, toTac } from '../support/ton-desk.ts';

const desk = withExpiringChains(tonDeskForEachTest(['eco', 'tac', 'tron', 'solana']));

/** `proof` is that of the timeline's last transaction. */
type Edit = (file: any, proof: any) => unknown;
type Tampering = [fault: string, edit: Edit];

const onTon = (changes = {}): FileRow =>
  row({ recipient: newTonAddress(), token: 'USDT', chain: 'ton', from_chain: 'ton', ...changes });

async function casesOf(rows: FileRow[]) {
  const transfers = await desk.pay(rows);
  await Promise.all([desk.tron.finalize(), desk.solana.finalize()]);
  return Promise.all(
    transfers.map(async (transfer) => ({
      transfer,
      ...(await desk.api.proofs.caseFile(transfer)),
    })),
  );
}

/** With its digest made again, as a forger would. */
function edited(json: string, edit: Edit): { text: string } {
  const { digest: _, ...content } = JSON.parse(json);
  edit(content, content.proofs.receipts.at(-1).proof);
  return { text: renderPage(seal(content)) };
}

async function expectFaults(json: string, tamperings: Tampering[], online = false): Promise<void> {
  for (const [fault, edit] of tamperings) {
    const result = await desk.api.proofs[online ? 'confirm' : 'verify'](edited(json, edit));
    expect(result, fault).toMatchObject({
      proven: false,
      faults: [expect.stringContaining(fault)],
    });
  }
}

function ofTerms(stranger: string): Tampering[] {
  const both =
    (changes: object): Edit =>
    ({ transfer }) =>
      [transfer.from, transfer.to].map((end) => Object.assign(end, changes));
  return [
    [
      `file's recipient, ${stranger}`,
      ({ transfer }) => Object.assign(transfer, { recipient: stranger }),
    ],
    [
      `file's sender, ${stranger}`,
      ({ transfer }) => Object.assign(transfer, { account: stranger }),
    ],
    [`file's token, ${stranger}`, both({ address: stranger })],
    ["file's amount, 100000001", both({ amount: '100000001' })],
    ["file's amount, 99999999", both({ amount: '99999999' })],
    ['two ids', both({ chainId: 7 })],
    ['timeline does not have', (file) => Object.assign(file, { timeline: [] })],
  ];
}

/** Flips a bit of one byte of a proof's field. A negative index counts from the end. */
const flip =
  (key: string, index: number, encoding: 'hex' | 'base64' = 'hex'): Edit =>
  (_, whole) => {
    const proof = key in whole ? whole : whole.inclusion;
    const bytes = Buffer.from(proof[key], encoding);
    bytes[(index + bytes.length) % bytes.length]! ^= 1;
    proof[key] = bytes.toString(encoding);
  };

describe('on Tron', () => {
  test('each payment of a block is proved from the file alone, and a changed file fails by name', async () => {
    const rows = [1, 2, 3, 4].map(() => desk.tron.row());
    await desk.tron.hold(true);
    const sent = await desk.send([...rows, desk.tron.row({ token: 'TRX', amount: '5' })]);
    await desk.tron.hold(false);
    const transfers = await desk.until(sent, 'delivered');
    await desk.tron.finalize();

    const files = await Promise.all(transfers.map((each) => desk.api.proofs.caseFile(each)));
    for (const [index, { html }] of files.entries()) {
      const { recipient, amount } = transfers[index]!;
      const { proven, findings, blocks } = await desk.api.proofs.verify({ text: html });
      const block = await desk.tron.web.trx.getBlockByNumber(blocks[0]!.number);

      expect(proven).toBe(true);
      expect([blocks[0]!.hash, block.transactions!.length]).toEqual([block.blockID, 5]);
      expect(findings).toContain(`Its sender, ${desk.tron.account}, signed it.`);
      expect(findings.join()).toMatch(/The block's witness, T\w+, signed the header/);
      expect(findings.join()).toContain(`t paid ${recipient} ${amount} base units`);
    }

    const { json } = files.find(
      ({ json }) => JSON.parse(json).proofs.receipts[0].proof.inclusion.path.length > 1,
    )!;
    await expectFaults(json, [
      ...ofTerms(desk.tron.newAddress()),
      ['bytes do not hash to', flip('transaction', 6)],
      // The last byte is the result code, and the signature comes before it.
      ['txTrieRoot', flip('transaction', -1)],
      ['txTrieRoot', flip('transaction', -20)],
      ['txTrieRoot', (_, { inclusion }) => inclusion.path.pop()],
      ['txTrieRoot', (_, { inclusion }) => inclusion.path.reverse()],
      ['does not hash to the block id', flip('header', 2)],
      ['does not hash to the block id', flip('blockId', -1)],
      ['is not signed by', flip('witnessSignature', 40)],
      ['cannot be decoded', (_, proof) => Object.assign(proof, { transaction: '0aff' })],
      [
        'in block',
        ({ timeline }) => timeline.map((step: any) => Object.assign(step, { block: 1 })),
      ],
    ]);

    const { confirmed, unchecked } = await desk.api.proofs.confirm({ text: files[0]!.json });
    expect(confirmed).toEqual([expect.stringMatching(/is solid, and has the id.*It paid/)]);
    expect(unchecked.join()).not.toContain('no log');

    await desk.tron.proxy(async (request, forward) => {
      const reply = await forward();
      return Number(request?.id_or_num) > 0 ? { ...reply, blockID: '0'.repeat(64) } : reply;
    });
    await expectFaults(json, [['has another block', () => null]], true);

    // A block that does not hash to its id leaves the signed bytes, which a node can still confirm.
    const { html: text } = await desk.api.proofs.caseFile(transfers[0]!);
    expect(await desk.api.proofs.verify({ text })).toMatchObject({
      proven: false,
      needsNode: true,
      blocks: [],
    });
    expect(await desk.api.proofs.confirm({ text })).toMatchObject({ proven: true });
  });
});

describe('on Solana', () => {
  test('signed bytes show the payment, only a node shows that it landed, and a changed file fails by name', async () => {
    const files = await casesOf([
      desk.solana.row(),
      desk.solana.row({ amount: '7' }),
      desk.solana.row({ token: 'SOL', amount: '1' }),
    ]);

    for (const { html: text, transfer } of files) {
      const paid = `paid ${transfer.recipient} ${transfer.amount} base units`;
      const offline = await desk.api.proofs.verify({ text });
      expect(offline).toMatchObject({ proven: false, needsNode: true, faults: [], confirmed: [] });
      expect(offline.findings.join()).toContain(`If it took effect, it ${paid}`);
      expect(offline.unchecked.join()).toContain('no proof of inclusion');

      const online = await desk.api.proofs.confirm({ text });
      expect(online).toMatchObject({ proven: true, confirmed: [expect.stringContaining(paid)] });
    }

    const { json } = files[0]!;
    await expectFaults(json, [
      ...ofTerms(desk.solana.newAddress()),
      ['first signature is not', flip('transaction', 5, 'base64')],
      ['does not fit the bytes', flip('transaction', 110, 'base64')],
      ['cannot be decoded', (_, proof) => Object.assign(proof, { transaction: 'AQID' })],
    ]);

    const path = join(desk.folder, 'case.json');
    writeFileSync(path, json);
    const [alone, asked] = [
      await desk.command('verify', path),
      await desk.command('verify', path, '--online'),
    ];
    expect(alone.stdout).toMatch(/Proved from the file alone:.*Not proved:.*Add --online/s);
    expect(asked.stdout).toContain('Confirmed by a configured node:');
    expect([alone.status, asked.status]).toEqual([1, 0]);

    const node = await desk.solana.proxy(
      onMethod('getTransaction', (request) => rpcResult(request, null)),
    );
    expect(await desk.api.proofs.confirm({ text: json })).toMatchObject({
      proven: false,
      faults: [],
      unchecked: expect.arrayContaining([expect.stringMatching(/^No node confirmed/)]),
    });

    node.meddle = async (request, forward) => {
      const reply = await forward();
      if (request.method === 'getTransaction') reply.result.meta.err = 'AccountInUse';
      return reply;
    };
    await expectFaults(json, [["the node's record", () => null]], true);
  });
});

describe('on TON', () => {
  test("an NFT's transfer is shown, and a bridge's own transaction is said to be unchecked", async () => {
    const { item } = await desk.ton.give(desk.wallet(), { nft: true });
    const [nft, bridged] = await casesOf([
      onTon({ token: 'PASS', amount: '1', item: `${item}` }),
      toTac(),
    ]);

    expect(await desk.api.proofs.confirm({ text: nft!.json })).toMatchObject({
      proven: true,
      confirmed: [expect.stringContaining(`which is item ${item} of`)],
    });
    const { findings, unchecked, faults } = await desk.api.proofs.confirm({ text: bridged!.json });
    expect(faults).toEqual([]);
    expect(findings.join()).toContain('it took 100000000 base units');
    expect(unchecked.join()).toMatch(/Not checked: 0x\w+ on ton.*neither party's wallet/);
  });

  test('cells show the payment, only a node shows that it is on the chain, and a changed file fails by name', async () => {
    const files = await casesOf([onTon(), onTon({ token: 'TON', amount: '2' })]);

    for (const { html: text, json, transfer } of files) {
      const offline = await desk.api.proofs.verify({ text });
      expect(offline).toMatchObject({ proven: false, needsNode: true, faults: [] });
      expect(offline.findings.join()).toMatch(
        `it paid ${JSON.parse(json).transfer.recipient} ${transfer.amount} base`,
      );
      expect(offline.findings.join()).not.toContain('Not checked');
      expect(await desk.api.proofs.confirm({ text })).toMatchObject({ proven: true });
    }

    const { json } = files[0]!;
    const stranger = newTonAddress();
    const other = JSON.parse(files[1]!.json).proofs.receipts.at(-1).proof.transaction;
    const redirect: Edit = ({ transfer }, { holding }) => [
      Object.assign(transfer, { recipient: stranger }),
      Object.assign(holding, { owner: stranger }),
    ];
    await expectFaults(json, [
      ...ofTerms(stranger),
      ["file's recipient", redirect],
      ['cells do not hash to', (_, proof) => Object.assign(proof, { transaction: other })],
      ['is not a transaction of', (_, proof) => Object.assign(proof, { account: stranger })],
      [
        'cannot be decoded',
        (_, proof) => Object.assign(proof, { transaction: Cell.EMPTY.toBoc().toString('base64') }),
      ],
    ]);

    // Without the sender's transaction, only the jetton's master can say whose wallet was credited.
    const alone: Edit = (file, proof) => [
      redirect(file, proof),
      file.proofs.receipts.splice(0, file.proofs.receipts.length - 1),
    ];
    expect(await desk.api.proofs.verify(edited(json, alone))).toMatchObject({ proven: false });
    await expectFaults(json, [[`is not the wallet of ${stranger}`, alone]], true);

    // Jettons that have left the sender's wallet may still bounce.
    const ordered = edited(json, ({ transfer, timeline, proofs }) => {
      const order = proofs.receipts.find(
        ({ proof }: any) => proof?.holding?.owner === transfer.account,
      );
      timeline.find(({ name }: any) => name === 'delivered').tx = order.tx;
      proofs.receipts = [order];
    });
    expect(await desk.api.proofs.confirm(ordered)).toMatchObject({ proven: false, faults: [] });
  });
});

test("a node confirms an EVM chain's block, and a desk without that chain says so", async () => {
  const [{ json: text }] = (await casesOf([row({ chain: 'base' })])) as [any];
  await desk.practice.client('base').mine({ blocks: 70 });
  expect((await desk.api.proofs.confirm({ text })).confirmed).toEqual([
    expect.stringMatching(/^Block \d+ of base is final/),
  ]);

  const elsewhere = edited(text, ({ transfer, proofs }) =>
    [transfer.from, transfer.to, ...proofs.receipts].map((each) =>
      Object.assign(each, { chainId: 7 }),
    ),
  );
  expect(await desk.api.proofs.confirm(elsewhere)).toMatchObject({
    proven: false,
    needsNode: true,
    unchecked: expect.arrayContaining([expect.stringContaining('No node is configured')]),
  });
});

test("an Eco verdict passes online only if a node has its storage proof's block", async () => {
  const [transfer] = await desk.pay([row()]);
  await desk.practice.controls.advance(0);
  const { json: text } = await desk.api.proofs.caseFile(transfer!);
  expect(await desk.api.proofs.confirm({ text })).toMatchObject({ proven: true });

  /** The same state under a header that no chain has. Field 8 is its number, and 12 its extra data. */
  const madeUp =
    (field: number, value: Hex): Edit =>
    ({ proofs: { delivery } }) => {
      const fields = fromRlp(delivery.evidence.header) as Hex[];
      const header = toRlp(fields.with(field, value));
      delivery.evidence.header = header;
      Object.assign(delivery.block, {
        hash: keccak256(header),
        ...(field === 8 && { number: Number(value) }),
      });
    };
  await expectFaults(text, [['has another block', madeUp(12, '0x01')]], true);
  expect(await desk.api.proofs.confirm(edited(text, madeUp(8, '0x7fffffff')))).toMatchObject({
    proven: false,
    needsNode: true,
    unchecked: expect.arrayContaining([expect.stringMatching(/^No node confirmed block/)]),
  });
});
