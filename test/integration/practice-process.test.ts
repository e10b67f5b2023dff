import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { erc20Abi } from 'viem';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createPracticeControls, ownsPracticeNetwork } from '../../src/main/practice/controls.ts';
import { isReserved } from '../../src/main/practice/ports.ts';
import { type Practice, startPractice } from '../support/practice.ts';
import { fatesOf, newAddress, publish, SETTLED } from '../support/practice-intents.ts';

type Process = { pid: number; port: number };

const WEEK = 7 * 86_400;

async function start(): Promise<Practice> {
  const practice = await startPractice();
  onTestFinished(practice.stop);
  return practice;
}

function newHome(): string {
  const home = mkdtempSync(join(tmpdir(), 'waybill-'));
  onTestFinished(async () => {
    await createPracticeControls(home).down();
    rmSync(home, { recursive: true, force: true });
  });
  return home;
}

function readJson(...path: string[]): any {
  return JSON.parse(readFileSync(join(...path), 'utf8'));
}

/** The background process of this home, then its four anvils. */
function processesOf(home: string): [Process, Process, Process, Process, Process] {
  const read = (name: string): Process => readJson(home, 'practice', `${name}.json`);
  return [
    read('control'),
    read('ethereum.anvil'),
    read('base.anvil'),
    read('arbitrum.anvil'),
    read('tac.anvil'),
  ];
}

// Asked by port, since a dead process keeps its id until somebody reaps it.
async function isListening({ port }: Process): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

async function endOf(processes: Process[]): Promise<void> {
  await expect.poll(() => Promise.all(processes.map(isListening))).not.toContain(true);
}

describe('stopping and starting', () => {
  test('a trainee comes back to the same money, history, clock and solver', async () => {
    const practice = await start();
    const client = practice.client('arbitrum');
    const [paid, waiting] = [newAddress(), newAddress()];

    const first = await publish(practice, { recipient: paid, amount: 5n });
    await expect.poll(() => fatesOf(practice, first)).toEqual([SETTLED]);
    await practice.controls.setSolver('off');
    await practice.controls.advance(WEEK);
    const second = await publish(practice, { recipient: waiting, amount: 7n });

    const head = await client.getBlock();
    const logs = await client.getLogs({ fromBlock: 0n });
    const processes = processesOf(practice.home);

    expect(await practice.controls.down()).toEqual({ running: false });
    expect(await practice.controls.status()).toEqual({ running: false });
    await endOf(processes);
    expect(await practice.controls.up()).toMatchObject({ running: true, solver: 'off' });

    const now = await client.getBlock();
    expect(now.timestamp).toBeGreaterThanOrEqual(head.timestamp);
    expect(Number(now.timestamp) - Date.now() / 1_000).toBeLessThan(WEEK + 600);
    expect((await client.getBlock({ blockNumber: head.number })).hash).toBe(head.hash);
    expect(await client.getLogs({ fromBlock: 0n })).toEqual(logs);
    expect(await client.getTransactionReceipt({ hash: logs.at(-1)!.transactionHash })).toBeTruthy();

    const address = practice.token('arbitrum', 'USDC');
    const read = { address, abi: erc20Abi, functionName: 'balanceOf', args: [paid] } as const;
    expect(await client.readContract({ ...read, blockTag: 'finalized' })).toBe(5n);
    expect(await client.readContract({ ...read, blockNumber: now.number - 128n })).toBe(5n);

    await practice.controls.setSolver('normal');
    await expect.poll(() => fatesOf(practice, second)).toEqual([SETTLED]);
    expect(await practice.balance('arbitrum', 'USDC', waiting)).toBe(7n);
    expect(await practice.balance('arbitrum', 'USDC', paid)).toBe(5n);
  });

  test('no payment is lost when the background process is killed outright', async () => {
    const practice = await start();
    const recipient = newAddress();
    const processes = processesOf(practice.home);

    const hashes = await publish(practice, { recipient, amount: 5n });
    process.kill(processes[0].pid, 'SIGKILL');
    await endOf([processes[0]]);
    expect(await practice.controls.status()).toEqual({ running: false });

    await practice.controls.up();
    await expect.poll(() => fatesOf(practice, hashes)).toEqual([SETTLED]);
    expect(await practice.balance('arbitrum', 'USDC', recipient)).toBe(5n);
    await endOf(processes);
  });

  test('no final payment is lost when every process dies at once', async () => {
    const practice = await start();
    const recipient = newAddress();
    const processes = processesOf(practice.home);

    await practice.mint('base', 'USDC', recipient, 5n);
    await practice.controls.advance(WEEK);
    const final = await practice.client('base').getBlock({ blockTag: 'finalized' });
    for (const { pid } of processes) process.kill(pid, 'SIGKILL');
    await endOf(processes);

    await practice.controls.up();
    expect(await practice.balance('base', 'USDC', recipient)).toBe(5n);
    expect(await practice.client('base').getBlock({ blockNumber: final.number })).toEqual(final);
  });

  test('an operator is not left with a chain missing', async () => {
    const practice = await start();
    const recipient = newAddress();
    const processes = processesOf(practice.home);

    await practice.mint('base', 'USDC', recipient, 5n);
    process.kill(processes[1].pid, 'SIGKILL');
    await endOf(processes);

    await practice.controls.up();
    expect(await practice.balance('base', 'USDC', recipient)).toBe(5n);
  });

  test('operators who start it at the same moment share one network', async () => {
    const home = newHome();
    expect(ownsPracticeNetwork(home)).toBe(false);

    const starts = Array.from({ length: 3 }, () => createPracticeControls(home).up());
    expect(await Promise.all(starts)).toMatchObject(Array(3).fill({ running: true }));
    expect(ownsPracticeNetwork(home)).toBe(true);

    await createPracticeControls(home).down();
    const gateway = readJson(home, 'config.json').chains.base.rpc[0];
    await expect(fetch(gateway)).rejects.toThrow();
    expect(readFileSync(join(home, 'practice/network.log'), 'utf8')).toMatch(/^.* told to\n$/);
  });

  test('a network that somebody forgot stops itself', async () => {
    vi.stubEnv('WAYBILL_PRACTICE_IDLE_SECONDS', '3');
    const { home, controls } = await start().finally(vi.unstubAllEnvs);

    await expect.poll(() => existsSync(join(home, 'practice/control.json'))).toBe(false);
    await controls.down();

    expect(readFileSync(join(home, 'practice/network.log'), 'utf8')).toContain('nobody has used');
  });

  test('whoever deletes a home leaves nothing running', async () => {
    const { home } = await start();
    const processes = processesOf(home);

    rmSync(home, { recursive: true, maxRetries: 5 });

    await endOf(processes);
    expect(existsSync(home)).toBe(false);
  });

  test('an operator is told which port another program has taken', async () => {
    const { controls, config } = await start();
    const port = Number(new URL(config.chains.base!.rpc[0]!).port);
    await controls.down();
    expect(isReserved(port), 'for a stopped home, against other homes').toBe(true);

    const squatter = createServer().listen(port, '127.0.0.1');
    await once(squatter, 'listening');
    await expect(controls.up().finally(() => squatter.close())).rejects.toThrow(`Port ${port}`);

    expect(await controls.up()).toMatchObject({ running: true });
  });

  test('somebody who cannot read the home cannot turn the solver off', async () => {
    const { home, controls } = await start();
    const body = JSON.stringify({ name: 'solver', mode: 'off' });
    const url = `http://127.0.0.1:${processesOf(home)[0].port}`;

    for (const authorization of ['', `Bearer ${'0'.repeat(64)}`]) {
      const response = await fetch(url, { method: 'POST', headers: { authorization }, body });
      expect(response.status).toBe(401);
    }
    expect(await controls.status()).toMatchObject({ solver: 'normal' });
  });
});

describe('config.json', () => {
  test("a person's edits stay, and do not mislead the stand-ins", async () => {
    const practice = await start();
    const recipient = newAddress();
    const path = join(practice.home, 'config.json');

    const edited = readJson(path);
    edited.defaults.fromChain = 'ethereum';
    edited.rails.eco.contracts.base.portal = newAddress();
    delete edited.chains.arbitrum;
    const text = JSON.stringify(edited, null, '\t');
    writeFileSync(path, text);

    await practice.controls.down();
    await practice.controls.up();
    await publish(practice, { recipient, amount: 5n });

    await expect.poll(() => practice.balance('arbitrum', 'USDC', recipient)).toBe(5n);
    expect(readFileSync(path, 'utf8')).toBe(text);
  });

  test('what a person wrote before the first start is kept, and the chains are added', async () => {
    const home = newHome();
    const written = { fees: { maxBps: 20 }, defaults: { fromChain: 'ethereum' } };
    writeFileSync(join(home, 'config.json'), JSON.stringify(written));

    await createPracticeControls(home).up();

    expect(readJson(home, 'config.json')).toMatchObject({
      network: 'practice',
      fees: { maxBps: 20 },
      defaults: { account: 'treasury', fromChain: 'ethereum' },
      chains: { ethereum: {}, base: {}, arbitrum: {} },
    });
  });

  test.each([
    ['holds real money', '{"network": "mainnet"}', 'a home of its own'],
    ['is half edited', '{"network": ', 'cannot be read'],
  ])('a home that %s is left as it is', async (_, text, cause) => {
    const home = newHome();
    writeFileSync(join(home, 'config.json'), text);

    await expect(createPracticeControls(home).up()).rejects.toThrow(cause);

    expect(readFileSync(join(home, 'config.json'), 'utf8')).toBe(text);
    expect(ownsPracticeNetwork(home)).toBe(false);
  });
});
