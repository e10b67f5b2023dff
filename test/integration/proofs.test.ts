import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Address,
  concat,
  encodeFunctionData,
  type Hex,
  parseAbi,
  toHex,
  zeroHash,
} from 'viem';
import { expect, test } from 'vitest';
import { renderPage } from '../../src/main/desk/support/case-file/page.ts';
import { seal } from '../../src/main/desk/support/case-file/seal.ts';
import { EARLIER_CODE } from '../../src/main/practice/eco/contracts.ts';
import { hashIntent } from '../../src/main/rails/eco/intent.ts';
import { readIntent } from '../../src/main/rails/eco/proofs/written-intent.ts';
import { runCli } from '../support/cli.ts';
import { deploy, testArtifact } from '../support/contracts.ts';
import { deskForEachTest, PAST_REWARD, PAST_ROUTE, usdc } from '../support/desk.ts';
import { useEarlierPortal } from '../support/eco.ts';
import { row } from '../support/files.ts';
import { polymerProofOf, TRUST } from '../support/polymer.ts';
import { newAddress } from '../support/practice-intents.ts';
import { type Meddler, rpcError, rpcResult } from '../support/proxy.ts';
import { diagnosed, only, strangersIntent } from '../support/support.ts';

const desk = deskForEachTest();

const honest = () => desk.practice.config.chains.arbitrum!.rpc[0]!;

function useNodes(...urls: string[]): void {
  desk.configure(({ chains }) => Object.assign(chains.arbitrum, { rpc: urls }));
}

/** A node that answers every question about one intent as if it were about another. */
function mistaking(asked: string, told: string): Meddler {
  const swap = (value: unknown, from: string, to: string) =>
    JSON.parse(JSON.stringify(value).replaceAll(from.slice(2), to.slice(2)));
  return async (request, forward) => {
    const changed = swap(request, asked, told);
    const same = JSON.stringify(changed) === JSON.stringify(request);
    return same ? forward() : swap(await forward(changed), told, asked);
  };
}

const withoutProofs =
  (rest: Meddler = (_, forward) => forward()): Meddler =>
  (request, forward) =>
    request.method === 'eth_getProof'
      ? rpcError(request, 'no such method', -32601)
      : rest(request, forward);

test('a node that hides a delivery is caught, and the recipient is not paid twice by any road', async () => {
  const file = [1, 2, 3].map((number) => row({ reference: `INV-${number}` }));
  await desk.practice.controls.setSolver('off');
  const sent = await desk.pay(file, 'in_flight');
  const [transfer, ...refunded] = [sent[0]!, sent[1]!, sent[2]!];
  const hiding = sent
    .map(({ id, orderId }) => mistaking(orderId!, toHex(`no ${id}`, { size: 32 })))
    .reduce(
      (outer, inner): Meddler =>
        (request, forward) =>
          outer(request, (changed = request) => inner(changed, (last = changed) => forward(last))),
    );
  const liar = await desk.proxyNode('arbitrum', hiding);

  await desk.practice.controls.setSolver('no-proof');
  await expect.poll(() => desk.received(file)).toEqual(Array(3).fill(usdc('100')));
  await desk.practice.controls.advance(PAST_REWARD);
  expect((await desk.until(sent, 'refundable'))[0]).toMatchObject({ canResend: true });
  const resend = () => desk.api.transfers.resend(transfer);

  // It forges: an empty slot, then a header, then another Portal's code.
  const lying =
    (method: string, edit: (result: any) => unknown): Meddler =>
    async (request, forward) =>
      request.method === method
        ? rpcResult(request, edit((await forward()).result))
        : hiding(request, forward);
  const final = await desk.practice.client('arbitrum').getBlock({ blockTag: 'finalized' });

  for (const meddle of [
    lying('eth_getProof', (reply) => ({ ...reply, storageProof: [{ value: '0x0', proof: [] }] })),
    lying('eth_getBlockByNumber', (block) =>
      block.number > final.number - 3n ? { ...block, stateRoot: zeroHash } : block,
    ),
    lying('eth_getCode', (code) => `${code}00`),
  ] satisfies Meddler[]) {
    liar.meddle = meddle;
    await expect(resend()).rejects.toThrow(/gave a false proof/);
  }

  // With a second node, neither withholding proofs nor a block of its own helps it.
  liar.meddle = withoutProofs(hiding);
  useNodes(liar.url, (await desk.proxyFor(honest(), withoutProofs())).url);
  await expect(resend()).rejects.toThrow(/disagree about the delivery/);

  liar.meddle = lying('eth_getBlockByNumber', (block) => ({ ...block, hash: zeroHash }));
  await expect(resend()).rejects.toThrow(/disagree about final block/);

  liar.meddle = withoutProofs(hiding);
  useNodes(liar.url, honest());
  await expect(resend()).rejects.toThrow(/was delivered, though.*A storage proof.*All 2 config/);

  // From then on the proof is believed, and the liar's own word does not undo it.
  useNodes(liar.url);
  await desk.api.proofs.delivery(transfer);
  expect(await diagnosed(desk, transfer, 'proof_contradicts')).toMatchObject({
    status: 'attention',
    canResend: false,
    diagnosis: { remedies: [] },
  });
  expect((await desk.api.refunds.send({ ids: [transfer.id] })).transfers).toEqual([]);

  liar.meddle = hiding;
  const { html, json } = await desk.api.proofs.caseFile(transfer);
  expect(html).toMatch(
    /The proof contradicts the diagnosis.*Our records of your transfer disagree/s,
  );
  expect(JSON.parse(json).notes).toMatchObject([{ text: expect.stringMatching(/has hidden it/) }]);

  // Once one is refunded, its reference is free for another file, or for a composed row.
  await desk.api.refunds.send({ ids: refunded.map(({ id }) => id) });
  await desk.until(refunded, 'refunded');
  await desk.practice.controls.advance(60);
  await desk.until(refunded, ({ final }) => final);

  await expect(desk.plan([file[1]!, row()])).rejects.toThrow(/\(INV-2\) was delivered, though/);
  await expect(desk.api.compose.add({ cells: file[2]! })).rejects.toThrow(/was delivered, though/);
  expect((await desk.api.transfers.list({ status: ['attention'] })).total).toBe(3);

  useNodes(honest());
  await desk.until(sent, 'delivered');
  expect((await desk.api.transfers.list({})).total).toBe(3);
  expect(await desk.received(file)).toEqual(Array(3).fill(usdc('100')));
});

test('a resend of many leaves out the one whose delivery a node hides, and pays the rest', async () => {
  const file = [row(), row(), row()];
  await desk.practice.controls.setSolver('off');
  const unpaid = await desk.pay(file.slice(1), 'in_flight');
  await desk.practice.controls.advance(PAST_ROUTE);
  const [hidden] = await desk.pay([file[0]!], 'in_flight');
  const hiding = mistaking(hidden!.orderId!, toHex('none', { size: 32 }));
  const liar = await desk.proxyNode('arbitrum', withoutProofs(hiding));

  await desk.practice.controls.setSolver('no-proof');
  await expect.poll(() => desk.received(file)).toEqual([usdc('100'), 0n, 0n]);
  await desk.practice.controls.advance(PAST_ROUTE);
  const all = await desk.until([hidden!, ...unpaid], ({ canResend }) => canResend);

  useNodes(liar.url, honest());
  const planned = await desk.api.transfers.resendMany({ ids: all.map(({ id }) => id) });
  expect(planned.refusals).toMatchObject([
    { transfer: hidden!.id, reason: expect.stringContaining('was delivered, though') },
  ]);

  useNodes(honest());
  await desk.until([hidden!, ...(await desk.approve(planned))], 'delivered');
  expect(await desk.received(file)).toEqual(Array(3).fill(usdc('100')));
});

test('a node that invents a delivery is caught, and honest nodes allow a resend with or without proofs', async () => {
  const payout = row();
  const stranger = await strangersIntent(desk, { recipient: payout.recipient });
  await expect.poll(() => desk.received([payout])).toEqual([usdc('100')]);
  await desk.practice.controls.setSolver('off');
  const [unpaid, ...others] = await desk.pay([payout, row(), row(), row()], 'in_flight');

  // A stranger has paid the same person the same sum, and the node passes that fill off as ours.
  const inventing = mistaking(unpaid!.orderId!, stranger.hash);
  const node = await desk.proxyNode('arbitrum', (request, forward) =>
    request.method === 'eth_getLogs'
      ? inventing({ ...request, params: [{ ...request.params[0], fromBlock: '0x0' }] }, forward)
      : inventing(request, forward),
  );
  await desk.until([unpaid!], 'delivered');
  await desk.practice.controls.advance(PAST_ROUTE);

  expect(await desk.api.proofs.delivery(unpaid!)).toMatchObject({
    proof: { verdict: 'never_delivered', evidence: { kind: 'storage' } },
    conflict: expect.stringContaining('a delivery that did not happen'),
  });
  const doubted = await diagnosed(desk, unpaid!, 'proof_contradicts');
  expect(doubted).toMatchObject({ status: 'attention', books: { delivered: 0n } });
  expect(doubted.diagnosis.reply).not.toMatch(/deliver/);
  await expect(desk.api.transfers.resend(unpaid!)).rejects.toThrow(/needs a person's attention/);

  // anvil spoils the proofs of the block under which a balance is set.
  const client = desk.practice.client('arbitrum');
  await client.setBalance({ address: newAddress(), value: 1n });
  const spoiled = Number(await client.getBlockNumber());
  await client.mine({ blocks: 64 });
  node.meddle = undefined;
  await desk.until([unpaid!], ({ canResend }) => canResend);
  const { proof } = await desk.api.proofs.delivery(others[0]!);
  expect([proof.evidence.kind, proof.block.number]).toEqual(['storage', spoiled - 1]);

  const pruned: Meddler = (request, forward) =>
    request.method === 'eth_call' && Number(request.params[1]) <= spoiled
      ? rpcError(request, 'missing trie node')
      : forward();
  for (const [index, meddle] of [undefined, withoutProofs(), withoutProofs(pruned)].entries()) {
    node.meddle = meddle;
    expect((await desk.api.transfers.resend(others[index]!)).batch).not.toBeNull();
  }

  // EIP-1167's proxy has no getter of its own, so its code does not show where a delivery is kept.
  node.meddle = undefined;
  const address = desk.practice.config.rails.eco!.contracts.arbitrum!.portal;
  const code = (await client.getCode({ address }))!;
  await client.setCode({
    address,
    bytecode: concat(['0x363d3d373d3d3d363d73', EARLIER_CODE, '0x5af43d82803e903d91602b57fd5bf3']),
  });
  await client.mine({ blocks: 66 });
  const read = await desk.api.proofs.delivery(await only(desk, stranger.tx));
  await client.setCode({ address, bytecode: code });
  expect(read.proof).toMatchObject({
    verdict: 'delivered',
    evidence: { because: expect.stringContaining('build') },
  });
});

test('a case file is rechecked with no home, keeps text as text, and fails once it is edited', async () => {
  const markup = '</pre><script>alert(1)</script> &lt;\r\n\u202e';
  await useEarlierPortal(desk, 'arbitrum');
  await desk.practice.controls.setSolver('off');
  const [transfer, direct] = await desk.send([row(), row({ chain: 'base' })]);
  await desk.until([transfer!], 'in_flight');
  await desk.api.transfers.addNote({ id: transfer!.id, text: markup });
  await desk.practice.controls.advance(PAST_ROUTE);

  const saved = (await desk.command('case', transfer!.id, join(desk.folder, 'cases'), '--json'))
    .json;
  const [page, json] = [readFileSync(saved.html, 'utf8'), readFileSync(saved.json, 'utf8')];
  expect(page).not.toMatch(/<script|https?:/);
  expect(JSON.parse(json).notes).toMatchObject([{ text: markup }]);

  const nowhere = join(desk.folder, 'nowhere');
  const { status, stdout } = await runCli(nowhere, 'verify', saved.html);
  const blockNumber = BigInt(JSON.parse(json).proofs.delivery.block.number);
  expect([status, existsSync(nowhere)]).toEqual([0, false]);
  expect(stdout).toContain('Never delivered');
  expect(stdout).toContain((await desk.practice.client('arbitrum').getBlock({ blockNumber })).hash);

  const verify = (text: string) => desk.api.proofs.verify({ text });
  const errorIn = async (text: string) => (await verify(text)).faults.join();
  expect(await verify(json)).toMatchObject({ proven: true, verdict: 'never_delivered' });
  expect(await errorIn(page.replace('<h1>100', '<h1>900'))).toMatch(/the page does not say/);
  expect(await errorIn(json.replace('alert', 'alarm'))).toMatch(/was edited/);
  await expect(verify('{}')).rejects.toThrow(/neither a case file/);

  // A forger works out the digest anew.
  const forgeries: [RegExp, (terms: any, proof: any) => unknown][] = [
    [/recipient is/, (terms) => Object.assign(terms, { recipient: newAddress() })],
    [/amount is/, (terms) => Object.assign(terms.to, { amount: '1' })],
    [/its rail gives none/, (terms) => Object.assign(terms, { rail: 'direct' })],
    [/hash is/, (_, { intent }) => Object.assign(intent.reward, { deadline: '1' })],
    [/cannot be encoded/, (_, { intent }) => Object.assign(intent.route, { salt: '0x' })],
    [/shows "never_delivered"/, (_, proof) => Object.assign(proof, { verdict: 'delivered' })],
    [/header is not/, (_, { block }) => Object.assign(block, { time: block.time + 1 })],
    [/header has no/, (_, { evidence }) => Object.assign(evidence, { header: '0x01' })],
    [/account proof does not fit/, (_, { evidence }) => evidence.accountProof.pop()],
    [/storage proof does not fit/, (_, { evidence }) => evidence.storageProof.pop()],
    [/code is not/, (_, { evidence }) => Object.assign(evidence, { code: '0x' })],
    [
      /known build, on that chain/,
      (terms, { intent }) => {
        intent.destination = '1';
        terms.to.chainId = 1;
        terms.orderId = hashIntent(readIntent(intent)).intentHash;
      },
    ],
  ];
  for (const [fault, forge] of forgeries) {
    const { digest: _, ...content } = JSON.parse(json);
    forge(content.transfer, content.proofs.delivery);
    expect(await errorIn(renderPage(seal(content)))).toMatch(fault);
  }

  const { digest: _, ...boast } = JSON.parse(json);
  boast.transfer.status = 'delivered';
  expect((await verify(JSON.stringify(seal(boast)))).conflict).toMatch(/did not happen/);

  const { digest: __, ...released } = JSON.parse(json);
  delete released.proofs.receipts;
  expect(await verify(renderPage(seal({ ...released, version: 1 })))).toMatchObject({
    proven: true,
    verdict: 'never_delivered',
  });

  const plain = await desk.api.proofs.caseFile(direct!);
  expect(await verify(plain.html)).toMatchObject({ proven: true, verdict: null, faults: [] });
});

test("a prover is named, and Polymer's proof of a delivery is requested, checked and kept", async () => {
  const { practice } = desk;
  const announcer = testArtifact('Announcer');
  await practice.controls.setSolver('no-proof');

  for (const [type, name] of [
    ['Meta', 'Metalayer'],
    ['Same chain', 'local'],
    ['Odd', '"Odd"'],
  ]) {
    const prover = await deploy(practice.client('base'), announcer, type);
    const { diagnosis } = await only(desk, (await strangersIntent(desk, { prover })).tx);
    expect(diagnosis.evidence.join()).toContain(
      `${prover} (${name}), and no proof of a delivery has been sent`,
    );
  }

  const [transfer] = await desk.pay([row()]);
  const prover = await deploy(practice.client('arbitrum'), announcer, 'Polymer');
  const { base, arbitrum } = practice.config.chains;
  const states: object[] = [];
  const polymer = await desk.proxyFor(honest(), (request) =>
    rpcResult(request, request.method === 'prove_request' ? 41 : states.shift()),
  );
  desk.configure(({ rails: { eco } }) => {
    eco.contracts.arbitrum.prover = prover;
    eco.polymer = { api: polymer.url, signer: TRUST.signer, requestMethod: 'prove_request' };
  });
  const request = () => desk.api.proofs.polymer(transfer!);
  await expect(request()).rejects.toThrow(/no log for Polymer to prove/);

  const { logs } = await practice.sendAs('arbitrum', 'passer-by', {
    to: (await desk.order(transfer!)).route.portal as Address,
    data: encodeFunctionData({
      abi: parseAbi(['function prove(address, uint64, bytes32[], bytes)']),
      args: [prover, BigInt(base!.id), [transfer!.orderId as Hex], '0x'],
    }),
  });
  const log = logs.at(-1)!;
  const complete = async (data: Hex) => {
    const proof = await polymerProofOf(arbitrum!.id, { ...log, data });
    return { status: 'complete', proof: Buffer.from(proof.slice(2), 'hex').toString('base64') };
  };
  states.push(
    { status: 'error', failureReason: 'block not found' },
    await complete(log.data.replace(transfer!.orderId!.slice(2), zeroHash.slice(2)) as Hex),
    { status: 'pending' },
    await complete(log.data),
  );
  await expect(request()).rejects.toThrow(/no proof: "block not found"/);
  await expect(request()).rejects.toThrow(/does not announce the delivery of this intent/);

  const { html } = await desk.api.proofs.caseFile({ id: transfer!.id, polymer: await request() });
  expect(polymer.requests.slice(0, 2).map(({ params }) => params)).toEqual([
    [
      {
        srcChainId: arbitrum!.id,
        srcBlockNumber: Number(log.blockNumber),
        globalLogIndex: log.logIndex,
      },
    ],
    [41],
  ]);
  const verify = (signer: string) => desk.api.proofs.verify({ text: html, signer });
  expect(await verify(TRUST.signer)).toMatchObject({ proven: true, signers: [TRUST.signer] });
  expect(await verify(prover)).toMatchObject({ proven: false });
});
