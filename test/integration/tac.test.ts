import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Address, toNano } from '@ton/core';
import Sqlite from 'better-sqlite3';
import { encodeFunctionData, erc721Abi, parseAbi, zeroHash } from 'viem';
import { describe, expect, onTestFinished, test } from 'vitest';
import { decompress } from '../../src/main/journal/model/compression.ts';
import { OUTLAYS } from '../../src/main/journal/sqlite/migrations/005-outlays.ts';
import { actionProxyFor } from '../../src/main/rails/tac/layer.ts';
import { TAC_STAGES } from '../../src/main/rails/tac/stages.ts';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { codesOf, stagesOf, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { SILENCE } from '../support/proxy.ts';
import { tonDeskForEachTest, toTac, toTon } from '../support/ton-desk.ts';

const desk = tonDeskForEachTest();

const PAST_FINALITY = 600;

const marketAt = (id: string) => (desk.practice.config.chains.tac!.markets[id] as any).address;

function breakProxy(broken: boolean) {
  const data = encodeFunctionData({ abi: parseAbi(['function setBroken(bool)']), args: [broken] });
  return desk.practice.sendAs('tac', 'issuer', { to: marketAt('tac-proxy'), data });
}

function forwardTo(payee: string) {
  const args = [desk.practice.token('tac', 'USDT'), payee];
  return {
    ...toTac({ recipient: marketAt('tac-proxy') }),
    call: { method: 'forward', parameters: 'address token, address to', args },
  };
}

describe('from TON to TAC', () => {
  test('a row is priced, paid to the base unit (T3), and found by each of its ids', async () => {
    const file = [toTac({ amount: '434.999999' })];
    const planned = await desk.plan(file);

    expect(planned.errors).toEqual([]);
    expect(planned.transfers[0]).toMatchObject({ rail: 'tac', simulation: { ok: true } });
    expect(planned.transfers[0]!.toll.map(({ amount }) => amount).slice(0, 3)).toEqual(
      ['0.03', '0.05', '0.1'].map(toNano),
    );

    const [paid] = await desk.until(await desk.approve(planned), 'delivered');
    expect(await desk.received(file)).toEqual([434_999_999n]);
    expect(await desk.spentOnTon()).toBe(434_999_999n);
    expect(stagesOf(paid!)).toEqual([
      'planned',
      'signed',
      'funded',
      'published',
      ...TAC_STAGES.slice(0, 3),
      'fulfilled',
    ]);

    const hashes = paid!.stages.flatMap(({ name, tx }) =>
      ['funded', 'fulfilled'].includes(name) ? tx! : [],
    );
    for (const id of [paid!.operation!.id, paid!.originTx!, ...hashes]) {
      expect((await desk.api.transfers.get({ id })).id).toBe(paid!.id);
    }

    await desk.practice.controls.advance(PAST_FINALITY);
    const [final] = await desk.until([paid!], ({ final }) => final);
    expect(final!.operation).toMatchObject({
      route: 'TON-TAC',
      outcome: 'success',
      finalized: true,
      rollback: false,
    });
  });

  test('TON alone, an NFT item, and three assets in one operation arrive', async () => {
    const [first, second] = [
      await desk.ton.give(desk.wallet(), { nft: true }),
      await desk.ton.give(desk.wallet(), { nft: true }),
    ];
    const coins = toTac({ token: 'TON', amount: '2.5' });
    const pass = toTac({ token: 'PASS', amount: '1', item: `${first.item}` });
    const all = toTac();
    const also = [
      { token: 'TON', amount: '5' },
      { token: 'PASS', item: second.item },
    ];

    const planned = await desk.planJson([coins, pass, { ...all, also }]);
    await desk.until(await desk.approve(planned), 'delivered');

    const { figures } = await desk.api.batches.get({ batch: planned.batch!.id });
    const { total } = await desk.api.overview.activity({ days: 2 });
    for (const { amounts } of [figures.outcomes.delivered!, total]) {
      expect(Object.fromEntries(amounts.map(({ token, amount }) => [token, amount]))).toEqual({
        TON: toNano('7.5'),
        PASS: 2n,
        USDT: usdc('100'),
      });
    }

    expect(await desk.received([coins, all, { ...all, token: 'TON' }])).toEqual([
      toNano('2.5'),
      usdc('100'),
      toNano('5'),
    ]);
    const owners = [first, second].map(({ item }) =>
      desk.practice.client('tac').readContract({
        address: desk.practice.token('tac', 'PASS'),
        abi: erc721Abi,
        functionName: 'ownerOf',
        args: [BigInt(item!)],
      }),
    );
    expect(await Promise.all(owners)).toEqual([pass.recipient, all.recipient]);

    // These plans have tolls and extras, so they try all of what an older journal's upgrade works out.
    new Sqlite(join(desk.folder, 'journal.sqlite'))
      .function('decompress', decompress)
      .exec(`create temp table transfer_details as
        select id, decompress(data) ->> 'plan' as plan from transfers join events on events.seq = plan_event`)
      .exec(`update transfers set account = '', outlay = ''; ${OUTLAYS[2]}`)
      .close();
    expect((await desk.api.audit.verify({})).faults).toEqual([]);
  });

  test("a proxy's method is called with typed arguments, and a proxy is not paid without one", async () => {
    const payee = newAddress();
    await desk.until(await desk.approve(await desk.planJson([forwardTo(payee)])), 'delivered');
    expect(await desk.practice.balance('tac', 'USDT', payee)).toBe(usdc('100'));

    // Another's proxy does not say whom it pays, so a lost journal stays blocked.
    expect(await desk.newHome().api.history.recover({ address: desk.wallet() })).toMatchObject([
      {
        behind: expect.stringMatching(/cannot be told/),
        partlyKnown: [{ message: expect.stringMatching(/on tac spent 100.00 USDT.*is delivered/) }],
      },
    ]);

    const { errors } = await desk.plan([toTac({ recipient: marketAt('tac-proxy'), amount: '7' })]);
    expect(errors.map(({ message }) => message).join()).toMatch(/is a TAC proxy/);
  });

  test('actions run through our proxy', async () => {
    const file = toTac();
    const actions = [{ do: 'deposit', market: 'usdt-vault', amount: 'all' }];
    const [paid] = await desk.until(
      await desk.approve(await desk.planJson([{ ...file, actions }])),
      'delivered',
    );

    const shares = await desk.practice.client('tac').readContract({
      address: marketAt('usdt-vault'),
      abi: erc721Abi,
      functionName: 'balanceOf',
      args: [file.recipient],
    });
    expect(shares).toBeGreaterThan(0n);
    expect(paid!.actions!.received).toMatchObject([{ holder: file.recipient, amount: shares }]);
  });

  test('our proxy takes no call but from the layer', async () => {
    const { layers } = await desk.order((await desk.plan([toTac()])).transfers[0]!);
    const { abi } = JSON.parse(readFileSync('out/artifacts/TacActionProxy.json', 'utf8'));
    const { address } = actionProxyFor(layers.tac);
    const run = desk.practice.client('tac').simulateContract({
      address,
      abi,
      functionName: 'run',
      args: ['0x', '0x'],
      account: desk.account,
    });

    await expect(run).rejects.toThrow(/Error: \w*Layer/);
  });

  test('a wrong number of decimals in config.json pays nothing (T8)', async () => {
    desk.configure(({ chains }) => {
      chains.ton.tokens.USDT.decimals = 9;
      chains.tac.tokens.USDT.decimals = 9;
    });
    const { errors } = await desk.plan([toTac()]);
    expect(errors.map(({ message }) => message).join()).toMatch(
      /For USDT on ton, the configuration gives 9 decimals, but the token has 6/,
    );
  });

  test('a token that config.json pairs with another is refused (T7)', async () => {
    desk.configure(({ chains }) => {
      chains.ton.tokens.USDT = chains.ton.tokens.TON;
      chains.tac.tokens.USDT.decimals = 6;
    });
    const { errors } = await desk.plan([toTac()]);
    expect(errors).not.toEqual([]);
    expect(await desk.ton.tonBalance(desk.wallet())).toBeGreaterThan(toNano('999'));
  });

  test("the bridge's own contracts are no recipients, and a memo is no comment", async () => {
    const { layers } = await desk.order((await desk.plan([toTac()])).transfers[0]!);
    const { errors } = await desk.plan([
      toTac({ recipient: layers.tac }),
      toTon({ recipient: layers.ton, rail: 'tac' }),
      toTon({ recipient: layers.ton, from_chain: 'tac' }),
    ]);
    expect(errors.filter(({ message }) => message.includes("bridge's own"))).toHaveLength(3);

    expect(codesOf((await desk.plan([toTon({ memo: '104477' })])).warnings)).toContain(
      'no_comment',
    );
  });

  test('fees above the cap are refused', async () => {
    desk.configure(({ rails }) => {
      rails.tac.maxFeeTon = 0.1;
    });
    const { errors } = await desk.plan([toTac()]);
    expect(errors[0]!.message).toMatch(/0\.18 TON in fees, above rails.tac.maxFeeTon/);
  });
});

describe('a rollback', () => {
  test('of a proxy that reverts is refunded, and is sent again only once final (T6, T9)', async () => {
    const payee = newAddress();
    const planned = await desk.planJson([forwardTo(payee)]);
    await desk.ton.hold(true);
    const sent = await desk.poll(await desk.approve(planned));

    await breakProxy(true);
    await desk.ton.hold(false);
    const [back] = await desk.until(sent, 'refunded');
    expect(await desk.spentOnTon()).toBe(0n);
    expect(back).toMatchObject({
      final: false,
      canResend: false,
      refund: { amount: usdc('100') },
      operation: { outcome: 'failed', rollback: true, finalized: false },
    });

    expect(codesOf((await desk.planJson([forwardTo(newAddress())])).errors)).not.toEqual([]);
    await breakProxy(false);
    expect((await desk.command('resend', back!.id, '--yes')).status).toBe(2);

    await desk.practice.controls.advance(PAST_FINALITY);
    expect((await desk.command('resend', back!.id, '--yes', '--wait')).status).toBe(0);
    expect(await desk.practice.balance('tac', 'USDT', payee)).toBe(usdc('100'));
    expect(await desk.spentOnTon()).toBe(usdc('100'));
  });

  test('brings back every asset of the operation', async () => {
    const { item } = await desk.ton.give(desk.wallet(), { nft: true });
    const also = [
      { token: 'TON', amount: '50' },
      { token: 'PASS', item },
    ];

    await desk.until(
      await desk.approve(
        await desk.planJson([{ ...toTac({ recipient: UNSERVED_RECIPIENT }), also }]),
      ),
      'refunded',
    );
    expect(await desk.spentOnTon()).toBe(0n);
    expect(await desk.ton.ownerOfPass(item!)).toBe(desk.wallet());
    expect(await desk.ton.tonBalance(desk.wallet())).toBeGreaterThan(toNano('997'));
  });
});

describe('to TON', () => {
  test('from TAC, a test-only address is sent on in the EQ form (T13)', async () => {
    await desk.pay([toTac({ recipient: desk.account, amount: '500' })]);
    const { recipient } = toTon();
    const testOnly = Address.parse(recipient).toString({ testOnly: true, bounceable: false });

    const [paid] = await desk.pay([
      toTon({ from_chain: 'tac', recipient: testOnly, amount: '120.5' }),
    ]);
    expect(paid).toMatchObject({ recipient, operation: { route: 'TAC-TON' } });
    expect(await desk.ton.jettonBalance(recipient)).toBe(usdc('120.5'));
    expect(await desk.practice.balance('tac', 'USDT', desk.account)).toBe(usdc('379.5'));
  });

  test('operation ids are asked for together, or else singly, and a reorg takes them back', async () => {
    const sequencers = await desk.proxySequencers();
    await desk.pay([toTac({ recipient: desk.account, amount: '500' })]);
    await desk.practice.controls.setSolver('off');

    const send = async () =>
      desk.until(
        await desk.send([toTon({ from_chain: 'tac' }), toTon({ from_chain: 'tac' })]),
        ({ operation }) => Boolean(operation),
      );
    const askedSingly = () =>
      sequencers.some(({ heads }) => heads.some(({ path }) => path.includes('tac/operation-id')));

    const client = desk.practice.client('tac');
    const before = await client.getBlockNumber();
    const together = await send();
    expect(askedSingly()).toBe(false);
    for (const { originTx, operation } of together) {
      const path = `tac/operation-id?transactionHash=${originTx}`;
      const named = await fetch(desk.practice.config.rails.tac!.sequencers[0] + path);
      expect(operation!.id).toBe((await named.json()).response.operationId);
    }

    for (const sequencer of sequencers)
      sequencer.meddle = (_, forward, path) =>
        path.includes('shards-keys') ? { response: {} } : forward();
    const singly = await send();
    expect(askedSingly()).toBe(true);

    await client.setAutomine(false);
    const depth = Number((await client.getBlockNumber()) - before);
    await client.request({ method: 'anvil_reorg', params: [depth, []] } as any);
    await desk.until([...together, ...singly], 'sending');

    await client.setAutomine(true);
    await client.mine({ blocks: 1 });
    await desk.practice.controls.setSolver('normal');
    await desk.until([...together, ...singly], 'delivered');
    expect(await desk.practice.balance('tac', 'USDT', desk.account)).toBe(usdc('100'));
  });

  test('a round trip shows all six stages, and brings back what its actions made', async () => {
    const [plain, saved] = [toTon({ rail: 'tac' }), toTon()];
    const actions = [{ do: 'deposit', market: 'usdt-vault', amount: 'all' }];
    const paid = await desk.until(
      await desk.approve(await desk.planJson([plain, { ...saved, actions }])),
      'delivered',
    );

    for (const transfer of paid) {
      expect(stagesOf(transfer).slice(4)).toEqual([...TAC_STAGES, 'fulfilled']);
      expect(transfer.operation!.route).toBe('TON-TAC-TON');
    }
    expect(await desk.ton.jettonBalance(plain.recipient)).toBe(usdc('100'));

    const shares = await desk.api.map({ address: marketAt('usdt-vault') });
    const held = await desk.ton.jettonBalance(saved.recipient, shares.ton);
    expect(paid[1]!.simulation.changes).toContainEqual(
      expect.objectContaining({ holder: saved.recipient, token: shares.ton }),
    );
    expect(paid[1]!.actions!.tokens.map(({ address }) => address)).toContain(shares.ton);
    expect(held).toBeGreaterThan(0n);
  });
});

describe('the sequencers', () => {
  test('with one down nothing changes, and with both down a transfer is stale', async () => {
    const [first, second] = await desk.proxySequencers();
    first!.meddle = () => SILENCE;
    await desk.pay([toTac()]);

    const file = [toTac()];
    await desk.ton.hold(true);
    const sent = await desk.send(file);
    second!.meddle = () => SILENCE;
    await desk.ton.hold(false);

    await expect.poll(() => desk.received(file)).toEqual([usdc('100')]);
    const [stale] = await desk.until(sent, ({ stale }) => stale);
    expect(stale).toMatchObject({ status: 'in_flight', books: { held: usdc('100') } });
    expect(stale!.staleReason).toMatch(/No sequencer of TAC/);

    first!.meddle = undefined;
    expect(await desk.until(sent, 'delivered')).toMatchObject([{ stale: false }]);
  });

  test('one that lags is passed over, in both directions', async () => {
    const [first] = await desk.proxySequencers();
    first!.meddle = (request, forward) =>
      !request
        ? { response: null }
        : request.operationIds || request.shardsKeys
          ? { response: {} }
          : forward();

    await desk.pay([toTac({ recipient: desk.account })]);
    const back = toTon({ from_chain: 'tac' });
    await desk.pay([back]);
    expect(await desk.ton.jettonBalance(back.recipient)).toBe(usdc('100'));
  });

  test('an operation that they forget is stale, and holds up no other', async () => {
    const [forgotten] = await desk.pay([toTac({ recipient: UNSERVED_RECIPIENT })], 'refunded');
    await desk.proxySequencers(async (_, forward) => {
      const answer = await forward();
      delete answer.response[forgotten!.operation!.id];
      return answer;
    });

    expect(await desk.pay([toTac()])).toMatchObject([{ stale: false }]);
    expect(await desk.poll([forgotten!])).toMatchObject([{ status: 'refunded', stale: true }]);
  });

  test('a second operation under one key is noticed by the end, and is not forgotten', async () => {
    const [first] = await desk.proxySequencers();
    await desk.practice.controls.setSolver('off');
    const sent = await desk.until(await desk.send([toTac()]), ({ operation }) => !!operation);

    first!.requests.length = 0;
    await desk.poll(sent);
    expect(first!.requests).toEqual([{ operationIds: [sent[0]!.operation!.id] }]);

    first!.meddle = async (request, forward) => {
      const answer = await forward();
      for (const key of request.shardsKeys ?? []) answer.response[key].operationIds.push(zeroHash);
      return answer;
    };
    await desk.practice.controls.setSolver('normal');
    await desk.until(sent, 'attention');
    expect(await desk.poll(sent)).toMatchObject([
      { status: 'attention', summary: expect.stringContaining('two operations') },
    ]);
  });

  test('a second operation that appears after a rollback is final stops the resend', async () => {
    const sent = await desk.pay([toTac({ recipient: UNSERVED_RECIPIENT })], 'refunded');
    await desk.practice.controls.advance(3_700);
    const [back] = await desk.until(sent, ({ canResend }) => canResend);

    await desk.proxySequencers(async (request, forward) => {
      const answer = await forward();
      for (const key of request?.shardsKeys ?? []) answer.response[key].operationIds.push(zeroHash);
      return answer;
    });
    await expect(desk.api.transfers.resend({ id: back!.id })).rejects.toThrow('two operations');
  });

  test('an operation that they never collect comes to a person after an hour', async () => {
    await desk.proxySequencers((request, forward) =>
      request?.shardsKeys ? { response: {} } : forward(),
    );
    const sent = await desk.pay([toTac()], 'in_flight');

    await desk.practice.controls.advance(3_700);
    expect(await desk.until(sent, 'attention')).toMatchObject([{ final: false, canResend: false }]);
  });

  test("a failed round trip to one's own wallet is no delivery, whatever they call it", async () => {
    await desk.proxySequencers(async (request, forward) => {
      const answer = await forward();
      for (const profile of request?.operationIds ? Object.values<any>(answer.response) : []) {
        Object.assign(profile, {
          operationType: 'UNKNOWN',
          status: null,
          finalized: null,
          rollback: null,
        });
      }
      return answer;
    });
    const actions = [{ do: 'deposit', market: 'usdt-vault', amount: 'all' }];
    const planned = await desk.planJson([{ ...toTon({ recipient: desk.wallet() }), actions }]);
    await desk.ton.hold(true);
    const sent = await desk.poll(await desk.approve(planned));

    const tac = desk.practice.client('tac');
    const vault = { address: marketAt('usdt-vault') };
    const bytecode = (await tac.getCode(vault))!;
    await tac.setCode({ ...vault, bytecode: '0x5f5ffd' });
    onTestFinished(() => tac.setCode({ ...vault, bytecode }));
    await desk.ton.hold(false);

    expect(await desk.until(sent, 'refunded')).toMatchObject([{ final: false }]);
  });

  test('are not believed about a success that no chain shows (T5)', async () => {
    await desk.proxySequencers(async (request, forward) => {
      const answer = await forward();
      for (const profile of request?.operationIds ? Object.values<any>(answer.response) : []) {
        Object.assign(profile, {
          operationType: 'NEW-KIND',
          status: 'success',
          finalized: true,
          rollback: false,
        });
        if (profile.executedInTAC?.stageData) profile.executedInTAC.stageData.success = true;
      }
      return answer;
    });
    const sent = await desk.send([toTac({ recipient: UNSERVED_RECIPIENT })]);

    const [seen] = await desk.until(sent, (each) => stagesOf(each).includes('executedInTON'));
    expect(seen).toMatchObject({ final: false, canResend: false, operation: { route: null } });
    expect(seen!.status).not.toBe('delivered');
  });
});

test('one file with TON and EVM origins is one batch', async () => {
  const file = [toTac(), row(), row({ chain: 'base' })];
  const onTon = toTon();
  const { status, json } = await desk.command(
    'pay',
    desk.file([...file, onTon]),
    '--yes',
    '--wait',
    '--json',
  );

  expect(status).toBe(0);
  expect(json.transfers.map(({ batch, rail, status }: any) => [batch, rail, status])).toEqual(
    ['tac', 'eco', 'direct', 'direct'].map((rail) => [json.batch, rail, 'delivered']),
  );
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
  expect(await desk.ton.jettonBalance(onTon.recipient)).toBe(usdc('100'));
});

describe('mapping', () => {
  test('gives one answer for every form of an address, in both directions (T10)', async () => {
    const { chains } = desk.practice.config;
    const master = Address.parse(chains.ton!.tokens.USDT!.address);
    const bridged = chains.tac!.tokens.USDT!.address;

    for (const address of [
      `${master}`,
      master.toRawString(),
      master.toString({ bounceable: false, urlSafe: false }),
      bridged,
      bridged.toLowerCase(),
    ]) {
      expect(await desk.newHome().api.map({ address })).toMatchObject({
        origin: 'ton',
        ton: `${master}`,
        tac: bridged,
      });
    }

    const vault = marketAt('usdt-vault');
    const shares = await desk.api.map({ address: vault });
    expect(shares).toMatchObject({ origin: 'tac', tac: vault });
    expect(await desk.newHome().api.map({ address: vault.toLowerCase() })).toEqual(shares);
  });

  test('knows NFTs, is kept in the home, and still refuses a bad checksum (T11)', async () => {
    const { chains } = desk.practice.config;
    const collection = chains.ton!.tokens.PASS!.address;
    const { item } = await desk.ton.give(desk.wallet(), { nft: true });

    const { json } = await desk.command('map', collection, '--item', `${item}`, '--json');
    expect(json).toMatchObject({
      kind: 'nft',
      ton: collection,
      tac: chains.tac!.tokens.PASS!.address,
    });
    expect(await desk.api.map({ address: json.item.ton })).toMatchObject({
      tac: json.tac,
      item: { index: BigInt(item!) },
    });

    await desk.proxyTon(() => SILENCE);
    expect((await desk.api.map({ address: collection, item: BigInt(item!) })).tac).toBe(json.tac);
    await expect(desk.api.map({ address: collection.toLowerCase() })).rejects.toThrow(/checksum/);
  });
});
