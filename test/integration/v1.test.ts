import { Ajv2020 } from 'ajv/dist/2020.js';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { acceptBatch, rejectBatch } from '../../src/main/desk/controls/approvals/decide.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';
import { databases } from '../support/postgres.ts';
import { startReceiver } from '../support/receiver.ts';
import { startTestServer, type TestServer } from '../support/server.ts';
import { systemOf } from '../support/v1.ts';

const desk = deskForEachTest();

let server: TestServer;
let erp: ReturnType<typeof systemOf>;

beforeEach(async () => {
  server = await startTestServer({ folder: desk.folder, databaseUrl: databases.get(desk.folder) });
  erp = systemOf(server.direct, (await server.addUser('Olga', 'operator')).token);
});
afterEach(() => server.close());

async function untilDelivered(batch: string): Promise<void> {
  await expect
    .poll(async () => (await erp.get(`/batches/${batch}`)).json.figures.state)
    .toBe('delivered');
}

test('a batch is answered as `plan --json` answers, is paid once published, and can be read back', async () => {
  const transfers = ['INV/1 a', 'INV-2', 'INV-3'].map((reference) =>
    row({ chain: 'base', amount: '10.125', reference }),
  );
  const draft = await erp.post({ transfers });
  const printed = (await desk.command('plan', desk.file(transfers), '--decimal', 'point', '--json'))
    .json;
  expect(draft).toMatchObject({ status: 200, json: { batch: printed.batch, approval: 'draft' } });
  expect(Object.keys(draft.json)).toEqual(expect.arrayContaining(Object.keys(printed)));
  expect(draft.json.transfers[2]).toMatchObject({ line: 3, amount: '10125000', status: 'planned' });

  const wrong = await erp.post({ transfers, publish: true, total: '31' });
  expect(wrong).toMatchObject({
    status: 422,
    json: { approval: 'draft', message: expect.stringContaining('30.375') },
  });
  const { json } = await erp.post({ transfers, publish: true });
  expect(json).toMatchObject({ batch: printed.batch, approval: 'approved' });
  await untilDelivered(json.batch);
  expect(await desk.received(transfers)).toEqual(Array(3).fill(usdc('10.125')));

  const found = await erp.get(`/transfers/${encodeURIComponent('INV/1 a')}`);
  expect(found.json).toMatchObject({ id: json.transfers[0].id, status: 'delivered' });
  const first = (await erp.get('/transfers?limit=2&cursor=')).json;
  const second = (await erp.get(`/transfers?limit=2&cursor=${first.next}`)).json;
  expect([...first.transfers, ...second.transfers].map(({ line }) => line)).toEqual([1, 2, 3]);
  expect(second.next).toBeNull();
  expect((await erp.get('/transfers?status=failed')).json.transfers).toEqual([]);

  const { paths, components } = (await erp.get('/openapi.json')).json;
  const fits = (part: any, value: unknown) =>
    new Ajv2020({ strict: false }).validate(
      { ...part.content['application/json'].schema, components },
      value,
    );
  const { requestBody, responses, parameters } = paths['/batches'].post;
  expect(Object.keys(paths).sort()).toEqual([
    '/batches',
    '/batches/{id}',
    '/transfers',
    '/transfers/{id}',
  ]);
  expect(parameters).toMatchObject([{ in: 'header', name: 'idempotency-key' }]);
  expect([
    fits(requestBody, { transfers }),
    fits(responses[200], json),
    fits(responses.default, wrong.json),
  ]).toEqual([true, true, true]);
  expect([fits(requestBody, {}), fits(responses[200], { ...json, transfers: [{}] })]).toEqual([
    false,
    false,
  ]);
});

test('repeats with one key get the first answer, and losing the key pays nobody again', async () => {
  const transfers = rows(2, { chain: 'base' });
  const body = { transfers, publish: true };
  const [first, ...others] = await Promise.all([1, 2, 3].map(() => erp.post(body, 'k')));
  expect(first).toMatchObject({ status: 200, json: { approval: 'approved' } });
  expect(others).toEqual([first, first]);

  await untilDelivered(first!.json.batch);
  expect(await erp.post({ publish: true, transfers }, 'k')).toEqual(first);
  const other = { transfers: rows(1, { chain: 'base' }), publish: true };
  expect(await erp.post(other, 'k')).toMatchObject({
    status: 422,
    json: { code: 'IDEMPOTENCY_KEY_REUSED' },
  });

  const { db } = await server.team();
  // As after a crash before the answer was stored, and then with no record at all.
  for (const lose of [
    db.updateTable('idempotency_keys').set({ answer: null }),
    db.deleteFrom('idempotency_keys'),
  ]) {
    await lose.execute();
    const { json } = await erp.post(body, 'k');
    expect([json.batch, codesOf(json.warnings)]).toEqual([first!.json.batch, ['already_paid']]);
  }
  expect((await erp.get('/transfers')).json.transfers).toHaveLength(2);
  expect(await desk.spent()).toBe(usdc('200'));

  const theirs = systemOf(server.direct, (await server.addUser('Otto', 'operator')).token);
  expect((await theirs.post({ transfers: other.transfers }, 'k')).status).toBe(200);
});

test('equal requests with no key and no references are one file, imported twice', async () => {
  const transfers = rows(2, { chain: 'base' });
  const answers = await Promise.all([1, 2].map(() => erp.post({ transfers, publish: true })));
  const { batch } = answers[0]!.json;
  expect(answers).toMatchObject([1, 2].map(() => ({ status: 200, json: { batch } })));
  await untilDelivered(batch);

  const part = await erp.post({ transfers: transfers.slice(1), publish: true });
  expect([part.status, codesOf(part.json.errors)]).toEqual([422, ['repeat']]);
  expect(await desk.received(transfers)).toEqual([usdc('100'), usdc('100')]);
});

test('a repeated request does not resume a batch that a person has paused', async () => {
  const transfers = rows(1, { chain: 'base' });
  const { id, review } = (await desk.plan(transfers)).batch!;
  // With the server closed, nothing is signed between the two.
  await server.close();
  await desk.api.batches.approve({ batch: id, digest: review.digest });
  await desk.api.batches.pause({ batch: id });
  server = await startTestServer({ folder: desk.folder, databaseUrl: databases.get(desk.folder) });
  erp = systemOf(server.direct, (await server.addUser('Otto', 'operator')).token);

  const { status, json } = await erp.post({ transfers, publish: true });
  expect([status, json.batch, json.approval]).toEqual([200, id, 'paused']);
  expect(await desk.spent()).toBe(0n);
});

test('a repeated request does not pay what a person has discarded', async () => {
  const transfers = ['INV-1', 'INV-2'].map((reference) => row({ chain: 'base', reference }));
  const { json: draft } = await erp.post({ transfers });
  async function refusedLines(): Promise<number[]> {
    const { status, json } = await erp.post({ transfers, publish: true });
    expect([status, new Set(codesOf(json.errors))]).toEqual([422, new Set(['discarded'])]);
    return json.errors.map(({ line }: { line: number }) => line);
  }

  await desk.api.transfers.discard({ id: draft.transfers[1].id });
  expect(await refusedLines()).toEqual([2]);
  await desk.api.batches.discard({ batch: draft.batch });
  expect([await refusedLines(), await desk.spent()]).toEqual([[1, 2], 0n]);

  // A person may think again.
  await desk.plan(transfers);
  await untilDelivered((await erp.post({ transfers, publish: true })).json.batch);
  expect(await desk.received(transfers)).toEqual([usdc('100'), usdc('100')]);
});

test('a published batch that needs approval waits, raises an alert, and goes on by itself', async () => {
  desk.configure(({ accounts }) => {
    accounts[desk.role].policy = { approvals: { above: '10', required: 1, users: 'any' } };
  });
  const { user } = await server.addUser('Ann', 'approver');
  const ann = await server.context.open({ ...user, kind: 'person' });
  const receiver = await startReceiver();
  const events = ['approval', 'alert.approval_waiting'];
  const { secret } = await server.local.webhooks.add({ url: receiver.url, events });
  const types = () => receiver.messages(secret).map(({ type }) => type);

  const transfers = rows(1, { chain: 'base' });
  const { json } = await erp.post({ transfers, publish: true });
  expect(json.approval).toBe('submitted');
  await expect.poll(() => types().sort()).toEqual(['alert.approval_waiting', 'approval.requested']);
  await rejectBatch(ann, json.batch, json.review.digest, 'Not due yet');
  expect((await erp.get(`/batches/${json.batch}`)).json).toMatchObject({
    approval: 'rejected',
    submission: { reason: 'Not due yet' },
  });
  expect(await desk.spent()).toBe(0n);

  const again = (await erp.post({ transfers, publish: true })).json;
  await acceptBatch(ann, again.batch, again.review.digest);
  await untilDelivered(again.batch);
  expect(await desk.received(transfers)).toEqual([usdc('100')]);
  await expect
    .poll(() => types().filter((type) => type.startsWith('approval.')))
    .toEqual(['requested', 'rejected', 'requested', 'given'].map((each) => `approval.${each}`));
});

test('bad requests get JSON that names the cause, and a number is read exactly', async () => {
  const good = row({ chain: 'base' });
  const withNumber = (amount: string) =>
    JSON.stringify({ transfers: [good] }).replace('"100"', amount);
  const cases = [
    [await erp.post('{"transfers": ['), 400, /not valid JSON/],
    [await erp.post({ transfers: [] }), 400, /transfers/],
    [await erp.post({ transfers: [good], publsh: true }), 400, /publsh/],
    [await erp.post({ transfers: [row({ amount: '1,500' })] }), 400, /0\.amount: .*no separators/],
    [await erp.post({ transfers: [good], account: 'nobody' }), 400, /nobody/],
    [await erp.post({ transfers: [good, row({ chain: 'mars' })] }), 422, /^Row 2: .*mars/],
    [await erp.post(withNumber('1.00000000000000000001')), 422, /^Row 1: .*decimal/],
    [await erp.get('/transfers/INV-0'), 404, /INV-0/],
    [await erp.get('/batches/b_0'), 404, /b_0/],
    [await erp.get('/transfers?cursor=t_0'), 400, /cursor "t_0"/],
    [await erp.get('/transfers?limit=0'), 400, /limit/],
    [await erp.get('/payees'), 404, /no route/],
  ] as const;

  for (const [answer, status, message] of cases)
    expect(answer).toMatchObject({
      status,
      json: { status, message: expect.stringMatching(message) },
    });
  expect((await erp.get('/transfers')).json.transfers).toEqual([]);
  expect((await erp.post(withNumber('1.250'))).json.transfers[0].amount).toBe('1250000');
});
