import { expect, test } from 'vitest';
import { BLOCKED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { addressOf } from '../support/practice.ts';

const desk = deskForEachTest();

test('a preview quotes and simulates, and stores nothing', async () => {
  const cells = row();
  const { quote, errors, warnings } = await desk.api.compose.preview({ cells });

  expect(errors).toEqual([]);
  expect(codesOf(warnings)).toEqual(['new_recipient']);
  expect(quote).toMatchObject({ rail: 'eco', amount: usdc('100'), simulation: { ok: true } });
  expect(quote!.simulation.changes.at(-1)).toMatchObject({
    holder: cells.recipient,
    delta: usdc('100'),
  });
  expect((await desk.api.batches.list({ offset: 0, limit: 1 })).total).toBe(0);
});

test('an amount may be typed with separators, unless that leaves two readings', async () => {
  const { preview, add } = desk.api.compose;
  const typed = (amount: string) => ({ cells: row({ chain: 'base', amount }) });

  expect((await preview(typed('1,250.75'))).quote!.amount).toBe(usdc('1250.75'));
  const { batch, transfers } = await add(typed('$1,250.75'));
  expect(transfers).toMatchObject([{ amount: usdc('1250.75') }]);

  for (const [amount, cause] of [
    ['1,250', /1250 or 1.250/],
    ['€5', /in "€"/],
  ] as const) {
    expect((await add({ ...typed(amount), into: { batch: batch!.id } })).errors).toMatchObject([
      { line: 2, column: 'amount', message: expect.stringMatching(cause) },
    ]);
  }
});

test('each bad cell is named, and a transfer that would fail says why', async () => {
  const bad = await desk.api.compose.preview({
    cells: row({ recipient: '0x12', amount: '1.0000001' }),
  });
  expect(bad).toMatchObject({
    quote: null,
    errors: [{ column: 'recipient' }, { column: 'amount' }],
  });

  const blocked = await desk.api.compose.preview({ cells: row({ recipient: BLOCKED_RECIPIENT }) });
  expect(blocked.quote!.simulation.reason).toContain('blocks the recipient');
  expect(codesOf(blocked.errors)).toEqual(['would_revert']);
});

test('composed transfers gather in a draft, and all but one taken out are paid', async () => {
  const [first, dropped, last] = [row(), row(), row({ chain: 'base', amount: '7.5' })];
  const { batch } = await desk.api.compose.add({ cells: first, into: { name: 'Friday' } });
  const into = { batch: batch!.id };
  const two = await desk.api.compose.add({ cells: dropped, into });
  await desk.api.compose.add({ cells: last, into });
  expect(await desk.api.compose.drafts()).toMatchObject([
    { name: 'Friday', counts: { planned: 3 } },
  ]);

  const rest = await desk.api.transfers.discard(two.transfers[1]!);
  const transfers = (await desk.approve(rest)).filter(({ status }) => status === 'planned');
  await desk.until(transfers, 'delivered');

  expect(await desk.received([first, dropped, last])).toEqual([usdc('100'), 0n, usdc('7.5')]);
  await expect(desk.api.compose.add({ cells: row(), into })).rejects.toThrow(
    /not a composed draft/,
  );
  await expect(desk.api.transfers.discard(transfers[0]!)).rejects.toThrow(/stays/);
});

test('an approval of what a draft was before a transfer was added is refused', async () => {
  const shown = await desk.api.compose.add({ cells: row() });
  await desk.api.compose.add({ cells: row(), into: { batch: shown.batch!.id } });

  await expect(desk.approve(shown)).rejects.toThrow(/has changed/);
});

test('adding the same transfer twice at once adds it once', async () => {
  for (const cells of [row(), row({ reference: 'INV-1' })]) {
    const results = await Promise.all(
      [desk.api, desk.twin()].map((api) => api.compose.add({ cells })),
    );
    expect(results.filter(({ batch }) => batch !== null)).toHaveLength(1);
  }
  expect((await desk.api.transfers.list({})).total).toBe(2);
});

test('a payment that a file has made is composed again only on saying so, and never by reference', async () => {
  const [bare, named] = [row({ chain: 'base' }), row({ chain: 'base', reference: 'INV-1' })];
  await desk.pay([bare, named]);

  expect(codesOf((await desk.api.compose.add({ cells: bare })).errors)).toEqual(['repeat']);
  expect(codesOf((await desk.api.compose.add({ cells: named, again: true })).errors)).toEqual([
    'already_paid',
  ]);

  const again = await desk.api.compose.add({ cells: bare, again: true });
  expect([again.errors, codesOf(again.warnings)]).toEqual([[], ['recent_payment']]);
});

test('a file does not sweep away a composed draft that has an error', async () => {
  const cells = row();
  const { batch } = await desk.api.compose.add({ cells });
  await desk.api.compose.add({
    cells: row({ recipient: BLOCKED_RECIPIENT }),
    into: { batch: batch!.id },
  });

  expect(codesOf((await desk.plan([cells])).errors)).toEqual(['repeat']);
});

test('a draft has one payer', async () => {
  desk.configure(({ accounts }) => {
    accounts.other = { address: addressOf('other'), signer: { kind: 'practice' } };
  });
  const { batch } = await desk.api.compose.add({ cells: row() });

  const adding = desk.api.compose.add({
    cells: row(),
    account: 'other',
    into: { batch: batch!.id },
  });
  await expect(adding).rejects.toThrow(/one payer/);
});

test('what goes into actions is totalled and listed apart from plain payments', async () => {
  const acting = { ...row({ amount: '40' }), actions: '[{"do": "lend", "amount": "all"}]' };
  const { batch } = await desk.api.compose.add({ cells: row() });
  const added = await desk.api.compose.add({ cells: acting, into: { batch: batch!.id } });

  expect(
    added.batch!.review.payouts.map(({ amount, intoActions }) => [amount, intoActions]),
  ).toEqual([
    [usdc('100'), undefined],
    [usdc('40'), true],
  ]);
  expect(await desk.api.transfers.list({ batch: batch!.id, withActions: true })).toMatchObject({
    total: 1,
    transfers: [{ recipient: acting.recipient, actions: { payees: [acting.recipient] } }],
  });
});
