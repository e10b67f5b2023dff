// A desk with a home and an account of its own for each test, on one practice network for the file.

import { randomUUID } from 'node:crypto';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createRouterClient } from '@orpc/server';
import { type Address, concat, keccak256, pad, parseEther, parseUnits, toHex } from 'viem';
import { afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import type { Api } from '../../src/main/api/client.ts';
import { router } from '../../src/main/api/router.ts';
import { writeAtomically } from '../../src/main/disk.ts';
import { contextOf, createHome, type Home } from '../../src/main/hosts/home.ts';
import { journalPath } from '../../src/main/hosts/home-folder.ts';
import { requireTransfer } from '../../src/main/journal/queries/transfers.ts';
import type { PlanOptions } from '../../src/shared/batch.ts';
import { PRACTICE_CHAINS, type PracticeChain } from '../../src/shared/practice-network.ts';
import type { Status } from '../../src/shared/transfer-state.ts';
import type { PlanResult, TransferView } from '../../src/shared/views.ts';
import { auditChain, unbalanced } from './books.ts';
import { runCli } from './cli.ts';
import { runInProcess } from './command.ts';
import { csv, type FileRow } from './files.ts';
import { databases, moveToPostgres, ON_POSTGRES, psql } from './postgres.ts';
import { addressOf, type Practice, startPractice } from './practice.ts';
import { dropTon } from './practice-ton.ts';
import { type Meddler, startProxy, type TestProxy } from './proxy.ts';

export const CHAINS = Object.keys(PRACTICE_CHAINS) as PracticeChain[];

/** What the account starts with, of each token, in whole tokens. */
export const STOCK = '1000000';

/** Past an Eco route's deadline, and past its reward's, whether it was quoted or built here. */
export const PAST_ROUTE = 9_100;
export const PAST_REWARD = 620_000;

export const usdc = (amount: string): bigint => parseUnits(amount, 6);

export type TestDesk = Awaited<ReturnType<typeof createTestDesk>>;

/** Call it at the top of a test file. What it gives is filled in anew before each test. */
export function deskForEachTest({
  ton = false,
  protocols = ['eco'],
  restarts = false,
} = {}): TestDesk {
  const desk = {} as TestDesk;
  let practice: Practice;

  beforeAll(async () => {
    const only = ton ? [...protocols, 'tac'] : protocols;
    practice = await startPractice({ only, disposable: !restarts });
    return () => practice.stop();
  });

  beforeEach(async () => {
    // Circle counts each second's requests by address, and the last test's home had the same one.
    if (protocols.includes('cctp')) await practice.controls.advance(2);

    Object.assign(desk, await createTestDesk(practice, `payer ${randomUUID()}`, ton));
    const blocks = await Promise.all(CHAINS.map((chain) => stock(practice, chain, desk.account)));

    desk.configure(({ chains }) => {
      for (const [index, chain] of CHAINS.entries())
        chains[chain].booksFrom = Number(blocks[index]);
    });
    for (const [index, chain] of CHAINS.entries()) {
      const opening = { account: desk.account, block: blocks[index]!, wholeTokens: STOCK };
      desk.audits.push((transfers) => auditChain(practice, chain, transfers, opening));
    }
  });

  afterEach(async ({ task }) => {
    const isAudited = task.result?.state !== 'fail' && desk.audits.length > 0;
    const faults = isAudited ? await desk.audit().catch((error) => [error]) : [];

    await desk.close();
    for (const chain of CHAINS) await practice.client(chain).setAutomine(true);
    const status = await practice.controls.setSolver('normal');
    for (const [rail, { mode }] of Object.entries(status.running ? status.services : {})) {
      if (mode !== 'normal') await practice.controls.setService(rail, { mode: 'normal' });
    }
    expect(faults, 'the books, against the chains').toEqual([]);
  });
  return desk;
}

/** The storage slot of each token's mapping of balances. */
const BALANCES_SLOT: Record<string, number> = { USDC: 9, USDT: 1, DAI: 0 };

/** Writes the balances, since minting takes far longer. Gives the block after which the test begins. */
async function stock(practice: Practice, chain: PracticeChain, address: Address): Promise<bigint> {
  const client = practice.client(chain);
  await client.setBalance({ address, value: parseEther('100') });

  for (const [token, { decimals }] of Object.entries(PRACTICE_CHAINS[chain].tokens)) {
    await client.setStorageAt({
      address: practice.token(chain, token),
      index: keccak256(concat([pad(address), toHex(BALANCES_SLOT[token]!, { size: 32 })])),
      value: toHex(parseUnits(STOCK, decimals), { size: 32 }),
    });
  }
  await client.mine({ blocks: 1 });
  return client.getBlockNumber();
}

async function createTestDesk(practice: Practice, role: string, ton: boolean) {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
  const account = addressOf(role);
  const cleanUps: (() => unknown)[] = [];

  const config = JSON.parse(readFileSync(join(practice.home, 'config.json'), 'utf8'));
  if (!ton) dropTon(config);
  config.accounts = { [role]: { address: account, signer: { kind: 'practice' } } };
  config.defaults.account = role;

  function configure(edit: (config: any) => void): void {
    edit(config);
    writeAtomically(join(folder, 'config.json'), JSON.stringify(config));

    const database = databases.get(folder);
    if (database) psql(database, `update config set text = $json$${JSON.stringify(config)}$json$`);
  }
  configure(() => {});
  if (ON_POSTGRES) await moveToPostgres(folder);

  function connect(path: string): { home: Home; api: Api } {
    const home = createHome(path, { say() {}, progress() {}, databaseUrl: databases.get(path) });
    cleanUps.push(home.close);
    const context = contextOf(home, LOCAL_USER);
    return { home, api: createRouterClient(router, { context }) };
  }
  const { home, api } = connect(folder);

  async function proxyFor(target: string, meddle?: Meddler): Promise<TestProxy> {
    const proxy = await startProxy(target, meddle);
    cleanUps.push(proxy.close);
    return proxy;
  }

  function plan(rows: FileRow[], options: PlanOptions = {}): Promise<PlanResult> {
    return api.batches.plan({ name: 'payouts.csv', text: csv(rows), options });
  }

  async function approve(planned: PlanResult): Promise<TransferView[]> {
    expect(planned.errors).toEqual([]);
    await api.batches.approve({ batch: planned.batch!.id, digest: planned.batch!.review.digest });
    return planned.transfers;
  }

  /** One pass, and then each transfer as the journal has it. */
  async function poll(transfers: { id: string }[]): Promise<TransferView[]> {
    await api.sync({});
    return api.transfers.byIds({ ids: transfers.map(({ id }) => id) });
  }

  async function until(
    transfers: { id: string }[],
    wanted: Status | ((transfer: TransferView) => boolean),
  ): Promise<TransferView[]> {
    const reached =
      typeof wanted === 'function' ? wanted : (each: TransferView) => each.status === wanted;
    let seen: TransferView[] = [];

    await expect
      .poll(async () => {
        seen = await poll(transfers);
        return seen
          .filter((each) => !reached(each))
          .map((each) => each.staleReason ?? each.summary);
      })
      .toEqual([]);

    return seen;
  }

  const audits: ((transfers: TransferView[]) => Promise<string[]> | string[])[] = [unbalanced];

  /** The journal may be behind the chains, so what differs is read again after a pass. */
  async function audit(): Promise<string[]> {
    if (!existsSync(journalPath(folder))) return [];

    async function faults(): Promise<string[]> {
      const { transfers } = await api.transfers.list({});
      return (await Promise.all(audits.map((each) => each(transfers)))).flat();
    }
    if ((await faults()).length === 0) return [];

    await api.sync({ batches: [] });
    return faults();
  }

  return {
    audits,
    audit,
    /** For a test that leaves the journal or the chains such that they cannot agree. */
    skipAudit: (_why: string) => void audits.splice(0),

    practice,
    folder,
    role,
    account,
    api,
    home,
    configure,
    proxyFor,
    plan,
    approve,
    poll,
    until,

    /** Plans, approves, and runs passes until every row has the status. */
    async pay(rows: FileRow[], status: Status = 'delivered', options: PlanOptions = {}) {
      return until(await approve(await plan(rows, options)), status);
    },

    /** Plans, approves, and runs one pass, which signs and sends. */
    async send(rows: FileRow[], options: PlanOptions = {}) {
      return poll(await approve(await plan(rows, options)));
    },

    /** The same home, as a second process would have it. */
    twin: () => connect(folder).api,
    reopen: () => connect(folder).home,

    /** A home with the same config.json, and no journal yet. */
    newHome() {
      const path = mkdtempSync(join(folder, 'other-'));
      writeFileSync(join(path, 'config.json'), JSON.stringify(config));
      return { path, ...connect(path) };
    },

    cli: (...args: string[]) => runCli(folder, ...args),
    command: (...args: string[]) => runInProcess(folder, ...args),

    file(rows: FileRow[]): string {
      const path = join(folder, `${randomUUID()}.csv`);
      writeFileSync(path, csv(rows));
      return path;
    },

    async proxyNode(chain: PracticeChain, meddle?: Meddler): Promise<TestProxy> {
      const proxy = await proxyFor(practice.config.chains[chain]!.rpc[0]!, meddle);
      configure(({ chains }) => {
        chains[chain].rpc = [proxy.url];
      });
      return proxy;
    },

    async proxyService(rail: string, meddle?: Meddler): Promise<TestProxy> {
      const proxy = await proxyFor((practice.config.rails as any)[rail].api, meddle);
      configure(({ rails }) => {
        rails[rail].api = proxy.url;
      });
      return proxy;
    },

    /** The rail's own record of a transfer. */
    async order({ id }: { id: string }): Promise<any> {
      return (await requireTransfer((await home.open()).journal.db, id)).plan.order;
    },

    /** What each row's recipient holds, read from its chain. */
    received: (rows: FileRow[]) =>
      Promise.all(
        rows.map((each) =>
          practice.balance(each.chain as PracticeChain, each.token, each.recipient),
        ),
      ),

    /** How much of a token has left the account since the test began. */
    async spent(chain: PracticeChain = 'base', token = 'USDC'): Promise<bigint> {
      const { decimals } = practice.config.chains[chain]!.tokens[token]!;
      return parseUnits(STOCK, decimals) - (await practice.balance(chain, token, account));
    },

    nonce: (chain: PracticeChain = 'base') =>
      practice.client(chain).getTransactionCount({ address: account }),

    async close(): Promise<void> {
      for (const cleanUp of cleanUps) await cleanUp();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export function codesOf(problems: readonly { code: string }[]): string[] {
  return problems.map(({ code }) => code);
}

export function stagesOf({ stages }: TransferView): string[] {
  return stages.map(({ name }) => name);
}
