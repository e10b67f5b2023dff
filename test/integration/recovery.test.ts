import { toHex, zeroHash } from 'viem';
import { describe, expect, test } from 'vitest';
import { renderPage } from '../../src/main/desk/support/case-file/page.ts';
import { seal } from '../../src/main/desk/support/case-file/seal.ts';
import { NEEDS_ATTENTION } from '../../src/main/hosts/cli/terminal.ts';
import { actionRow, planJson, SWAP_AND_LEND } from '../support/actions.ts';
import { runInProcess } from '../support/command.ts';
import { codesOf, deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { type Meddler, onMethod, rpcError, rpcResult, SILENCE } from '../support/proxy.ts';
import { codeEveryAccount } from '../support/statements.ts';

const desk = deskForEachTest({
  protocols: ['eco', 'across', 'oif', 'relay', 'trails', 'cctp', 'usdt0'],
});

describe('a lost journal', () => {
  test.each(['direct', 'eco', 'across', 'relay', 'trails'])(
    'explains a payment with actions on %s, and does not pay it again',
    async (rail) => {
      const payout = actionRow(SWAP_AND_LEND, {
        rail,
        from_chain: rail === 'direct' ? 'arbitrum' : 'base',
      });
      const file = { name: 'a.json', text: JSON.stringify({ transfers: [payout] }) };
      const [paid] = await desk.until(
        await desk.approve(await desk.api.batches.plan(file)),
        'delivered',
      );

      const { api } = desk.newHome();
      const draft = await api.batches.plan(file);
      expect(codesOf(draft.errors)).toEqual(['journal_behind']);
      expect((await api.history.recover({})).filter(({ behind }) => behind)).toEqual([]);

      const { transfers } = await api.transfers.list({ status: ['delivered'] });
      expect(transfers).toMatchObject([
        { found: true, rail, recipient: payout.recipient, amount: usdc('1000'), canResend: false },
      ]);
      if (['direct', 'eco', 'relay'].includes(rail))
        expect(transfers[0]!.holdings).toEqual(paid!.holdings);

      const again = await api.batches.plan({ ...file, name: 'b.json' });
      expect(again.errors.map(({ message }) => message).join()).toContain(transfers[0]!.id);
    },
  );

  test('explains undelivered actions on trails, and pays their row only once they are refunded', async () => {
    await desk.practice.controls.setSolver('off');
    const payout = actionRow(SWAP_AND_LEND, { rail: 'trails' });
    const file = { name: 'a.json', text: JSON.stringify({ transfers: [payout] }) };
    const sent = await desk.until(await desk.approve(await planJson(desk, payout)), 'in_flight');

    async function recovered(status: string) {
      const { api } = desk.newHome();
      expect((await api.history.recover({})).filter(({ behind }) => behind)).toEqual([]);
      expect((await api.transfers.list({})).transfers).toMatchObject([
        { status, recipient: payout.recipient, amount: usdc('1000') },
      ]);
      return codesOf((await api.batches.plan(file)).errors);
    }
    expect(await recovered('in_flight')).toEqual(['repeat']);

    // Its record of the request names somebody whom the intent's calls do not.
    const [named, other] = [payout.recipient, newAddress()].map((each) =>
      each.slice(2).toLowerCase(),
    );
    const service = await desk.proxyService('trails', async (_, forward, path) => {
      const answer = await forward();
      for (const { quoteRequest: asked } of path.endsWith('SearchIntents') ? answer.intents : [])
        asked.destinationCallData = asked.destinationCallData.replaceAll(named, other);
      return answer;
    });
    expect((await desk.newHome().api.history.recover({}))[1]).toMatchObject({
      behind: expect.stringMatching(/cannot be told/),
      partlyKnown: [{ message: expect.stringContaining('on trails spent 1,001.50 USDC') }],
    });
    service.meddle = undefined;

    await desk.practice.controls.advance(4_000);
    await desk.until(sent, 'refundable');
    await desk.api.refunds.send({ ids: [sent[0]!.id] });
    await desk.until(sent, 'refunded');
    await desk.practice.controls.advance(0);
    expect(await recovered('refunded')).toEqual([]);
    expect(await desk.spent()).toBe(0n);
  });

  test('pays nothing while money went to somebody who cannot be told', async () => {
    await desk.practice.controls.setSolver('off');
    const text = JSON.stringify({ transfers: [actionRow(SWAP_AND_LEND, { rail: 'relay' })] });
    const file = { name: 'a.json', text };
    const sent = await desk.until(
      await desk.approve(await desk.api.batches.plan(file)),
      'in_flight',
    );
    const listed = (known: RegExp) => ({
      partlyKnown: [{ tx: sent[0]!.originTx, message: expect.stringMatching(known) }],
      unexplained: [sent[0]!.originTx],
      behind: expect.stringMatching(/cannot be told/),
    });

    const [early, late] = [desk.newHome().api, desk.newHome().api];
    expect((await early.history.recover({}))[1]).toMatchObject({
      found: 1,
      ...listed(
        /on relay spent 1,001.00 USDC to run calls with 1,000.00 USDC on arbitrum.*in flight. It may still pay/,
      ),
    });
    expect(codesOf((await early.batches.plan(file)).errors)).toEqual(['journal_behind']);

    await early.history.acknowledge({});
    const { warnings } = await early.batches.plan({ ...file, retry: true });
    expect(warnings.filter(({ code }) => code === 'found_payment')).toMatchObject([
      { message: expect.stringContaining('also runs calls with 1,000.00 USDC on arbitrum') },
    ]);

    // This home has recorded it with no recipient, so it would not know the row again.
    await late.support.investigate({ text: sent[0]!.originTx! });
    await desk.practice.controls.setSolver('normal');
    await desk.until(sent, 'delivered');
    expect((await late.history.recover({}))[1]).toMatchObject({
      found: 0,
      ...listed(/is delivered. Find its row/),
    });
  });

  test('keeps a draft blocked that lost some rows while another payment is unexplained', async () => {
    const known = [row({ chain: 'base' }), row({ from_chain: 'arbitrum' })];
    const transfers = [...known, actionRow(SWAP_AND_LEND, { rail: 'relay' })];
    await desk.practice.controls.setSolver('off');
    const sent = await desk.approve(await planJson(desk, ...transfers));
    await desk.until(sent, ({ status }) => ['in_flight', 'delivered'].includes(status));

    const { api } = desk.newHome();
    const draft = await api.batches.plan({ name: 'a.json', text: JSON.stringify({ transfers }) });
    await api.history.recover({});
    expect((await api.batches.get({ batch: draft.batch!.id })).review.errors).toMatchObject([
      {
        code: 'journal_behind',
        message: expect.stringContaining('on base is not fully recovered'),
      },
      { message: expect.stringMatching(/^2 transfers of it had been paid/) },
    ]);
  });

  test('says that refunded actions on relay paid nobody, and leaves the decision to a person', async () => {
    await desk.practice.controls.setSolver('off');
    const planned = await planJson(desk, actionRow(SWAP_AND_LEND, { rail: 'relay' }));
    const sent = await desk.until(await desk.approve(planned), 'in_flight');
    await desk.practice.controls.advance(1_900);
    await desk.practice.controls.setSolver('normal');
    await desk.until(sent, 'refunded');
    await desk.practice.controls.advance(0);

    const { status, stdout } = await runInProcess(desk.newHome().path, 'recover');
    expect(stdout).toMatch(
      new RegExp(`${sent[0]!.originTx}\\n +Transfer .* on relay .* is refunded. It paid nobody`),
    );
    expect(status).toBe(NEEDS_ATTENTION);
  });
});

describe.each(['eco', 'oif'])('a refund on %s', (rail) => {
  const honest = () => desk.practice.config.chains.arbitrum!.rpc[0]!;
  const setNodes = (...rpc: string[]) =>
    desk.configure(({ chains }) => Object.assign(chains.arbitrum, { rpc }));
  const refusalOf = async ({ id }: { id: string }) => {
    const { transfers, refusals } = await desk.api.refunds.send({ ids: [id] });
    expect(transfers).toEqual([]);
    return refusals[0]!.reason;
  };

  test('waits for two nodes, and one that is down or behind is not one of them', async () => {
    await desk.practice.controls.setSolver('off');
    const [transfer] = await desk.pay([row({ rail })], 'in_flight');
    const old = toHex(await desk.practice.client('arbitrum').getBlockNumber());
    await desk.practice.controls.advance(PAST_REWARD);
    await desk.until([transfer!], 'refundable');

    const second = await desk.proxyFor(honest(), () => SILENCE);
    setNodes(honest(), second.url);
    expect(await refusalOf(transfer!)).toMatch(
      /until two nodes.*Node 2 of arbitrum could not be checked/,
    );

    second.meddle = (request, forward) =>
      forward(request.params?.[0] === 'finalized' ? { ...request, params: [old, false] } : request);
    expect(await refusalOf(transfer!)).toMatch(
      /until two nodes.*Node 2 of arbitrum does not show yet/,
    );
    expect(await desk.spent()).toBeGreaterThan(usdc('100'));

    setNodes(honest(), second.url, (await desk.proxyFor(honest())).url);
    await desk.api.refunds.send({ ids: [transfer!.id] });
    await desk.until([transfer!], 'refunded');
    expect(await desk.spent()).toBe(0n);

    if (rail === 'eco') return;
    expect((await desk.api.transfers.resend({ id: transfer!.id })).transfers).toHaveLength(1);
  });
});

test('a refund of what left before the books begin is an opening balance', async () => {
  await desk.practice.controls.setSolver('off');
  const sent = await desk.pay([row({ rail: 'eco' })], 'in_flight');
  const block = await desk.practice.client('base').getBlockNumber({ cacheTime: 0 });
  desk.configure(({ chains }) => Object.assign(chains.base, { booksFrom: Number(block) }));
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.refunds.send({ ids: [sent[0]!.id] });
  await desk.until(sent, 'refunded');
  await desk.practice.controls.advance(0);

  await codeEveryAccount(desk.api);
  const [file] = (await desk.api.books.exportEntries({ format: 'xero' })).files;
  expect(file!.match(/(In transit|Opening balances),Tax Exempt,-?100/g)).toEqual([
    'In transit,Tax Exempt,-100',
    'In transit,Tax Exempt,100',
    'Opening balances,Tax Exempt,-100',
  ]);
});

describe('a case file', () => {
  const verify = (text: string) => desk.api.proofs.verify({ text });

  test("proves each rail's delivery by its receipt, in a block that the chain has", async () => {
    const file = [
      row({ chain: 'base' }),
      row({ chain: 'base', token: 'ETH', amount: '0.5' }),
      ...['eco', 'across', 'oif', 'relay', 'trails', 'cctp'].map((rail) => row({ rail })),
      row({ rail: 'usdt0', token: 'USDT', from_chain: 'ethereum', from_token: 'USDT' }),
    ];

    for (const transfer of await desk.pay(file)) {
      const { tx, block } = transfer.stages.find(({ name }) => /delivered|fulfilled/.test(name))!;
      const { hash } = await desk.practice
        .client(transfer.chain as 'base')
        .getBlock({ blockNumber: BigInt(block!) });
      const { proven, findings, blocks } = await verify(
        (await desk.api.proofs.caseFile(transfer)).html,
      );

      expect([transfer.rail, proven]).toEqual([transfer.rail, true]);
      expect(findings.join(' ')).toContain(`${tx} is in block ${block} of chain`);
      expect(findings.join(' ')).toContain(`It paid ${transfer.recipient} ${transfer.amount} base`);
      expect(blocks).toContainEqual(expect.objectContaining({ number: block, hash }));
    }
  });

  test('proves nothing that its receipts do not show, and says what a node withheld', async () => {
    const [transfer] = await desk.pay([row({ chain: 'base' })]);
    const { json } = await desk.api.proofs.caseFile(transfer!);
    const edited = (edit: (file: any, receipt: any) => unknown) => {
      const { digest: _, ...content } = JSON.parse(json);
      edit(content, content.proofs.receipts[0]);
      return verify(renderPage(seal(content)));
    };

    const terms: [string, (file: any) => unknown][] = [
      ['recipient', ({ transfer }) => Object.assign(transfer, { recipient: newAddress() })],
      ['amount', ({ transfer }) => Object.assign(transfer.to, { amount: `${usdc('101')}` })],
      ['token', ({ transfer }) => Object.assign(transfer.to, { address: newAddress() })],
    ];
    for (const [term, edit] of terms) {
      expect((await edited(edit)).faults.join()).toContain(`does not show the file's ${term}`);
      const asVersion2 = (file: any, receipt: any) => [edit(file), delete receipt.shows];
      expect(await edited(asVersion2)).toMatchObject({ proven: false, faults: [] });
    }
    expect(
      await edited(({ transfer }) => Object.assign(transfer, { status: 'refunded' })),
    ).toMatchObject({ proven: false, faults: [] });
    expect(
      await edited((file, receipt) => [Object.assign(file, { version: 2 }), delete receipt.shows]),
    ).toMatchObject({ proven: true, faults: [] });

    const faults: [RegExp, (file: any, receipt: any) => unknown][] = [
      [/receipt proof does not fit/, (_, { proof }) => proof.receiptProof.pop()],
      [/has no receipt 9/, (_, { proof }) => Object.assign(proof, { index: 9 })],
      [/is not 0x0000/, (_, receipt) => Object.assign(receipt, { tx: zeroHash })],
      [/timeline does not have/, ({ timeline }) => Object.assign(timeline.at(-1), { block: 1 })],
      [/two ids/, (_, receipt) => Object.assign(receipt, { chainId: 1 })],
    ];
    for (const [fault, edit] of faults) expect((await edited(edit)).faults.join()).toMatch(fault);

    const node = await desk.proxyNode('base');
    const through = async (meddle: Meddler) => {
      node.meddle = meddle;
      const { proven, findings } = await verify((await desk.api.proofs.caseFile(transfer!)).json);
      return `${proven} ${findings.join(' ')}`;
    };
    const refusing = (method: string) =>
      onMethod(method, (request) => rpcError(request, 'no such method', -32601));
    /** Its transactions are of a type that only the node can write. */
    const foreign =
      (rest: Meddler): Meddler =>
      async (request, forward, path) => {
        if (request.method !== 'eth_getBlockByNumber' || !request.params[1])
          return rest(request, forward, path);
        const { result } = await forward();
        const transactions = result.transactions.map((each: object) => ({
          ...each,
          type: '0x6a',
          r: '0x0',
        }));
        return rpcResult(request, { ...result, transactions });
      };

    expect(
      await through(onMethod('eth_getBlockReceipts', (request) => rpcResult(request, []))),
    ).toMatch(/^false.*Not checked.*do not make up/);
    expect(await through(foreign(refusing('eth_getBlockReceipts')))).toMatch(
      /^true 0x\w+ is in block/,
    );
    expect(await through(foreign(refusing('eth_getRawTransactionByHash')))).toMatch(
      /^true.*That its hash is 0x\w+ is not checked/,
    );
  });
});
