// Installs what `npm run dist` built for this system, and pays the example in the installed app.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { globSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { chromium, expect, test } from '@playwright/test';
import { type Address, createPublicClient, erc20Abi, http } from 'viem';
import { createPracticeControls } from '../../src/main/practice/controls.ts';
import { button, progress, sendButton } from '../e2e/support/steps.ts';
import { INSTALLERS } from './install.ts';

const config = JSON.parse(readFileSync('electron-builder.json', 'utf8'));
const system = { darwin: 'mac', win32: 'win' }[process.platform as string] ?? 'linux';

/** The example's first row pays it 12,500 USDC on `arbitrum`. */
const PAYEE = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';

for (const target of config[system].target as string[]) {
  test(`the ${target} installs an app that shows the Overview and delivers the example`, async () => {
    const { extension, install } = INSTALLERS[target]!;
    const files = globSync(`${config.directories.output}/*.${extension}`);
    expect(files, 'what `npm run dist` built').toHaveLength(1);

    await using cleanUp = new AsyncDisposableStack();
    const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
    const home = join(folder, 'home');
    cleanUp.defer(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));

    const { program, uninstall } = install(resolve(files[0]!), folder);
    cleanUp.defer(() => uninstall?.());
    cleanUp.defer(async () => void (await createPracticeControls(home).down()));

    // The fuses turn off Node's inspector, which Playwright's Electron driver needs. The second flag
    // keeps macOS from asking for the keychain's password.
    const app = spawn(program, ['--remote-debugging-port=0', '--use-mock-keychain'], {
      env: { ...process.env, WAYBILL_HOME: home },
      stdio: ['ignore', 'inherit', 'pipe'],
    });
    const exited = once(app, 'exit');
    cleanUp.defer(() => void app.kill('SIGKILL'));

    const endpoint = await new Promise<string>((found, failed) => {
      let said = '';
      app.stderr.on('data', (chunk) => {
        process.stderr.write(chunk);
        said += chunk;
        const url = said.match(/DevTools listening on (\S+)\s/)?.[1];
        if (url) found(url);
      });
      exited.then((end) => failed(new Error(`The app ended as it started (${end}).`)), failed);
    });
    const browser = await chromium.connectOverCDP(endpoint);
    const context = browser.contexts()[0]!;
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));

    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Overview');
    await button(page, 'Simulate the example').click();
    await expect(sendButton(page)).toBeEnabled();
    await sendButton(page).click();
    await expect(progress(page)).toContainText('8 delivered');
    expect(await usdcOnArbitrum(home, PAYEE)).toBe(12_500_000_000n);

    // The app may be gone before it answers.
    void (await browser.newBrowserCDPSession()).send('Browser.close').catch(() => {});
    expect(await exited).toEqual([0, null]);
  });
}

function usdcOnArbitrum(home: string, holder: Address): Promise<bigint> {
  const { rpc, tokens } = JSON.parse(readFileSync(join(home, 'config.json'), 'utf8')).chains
    .arbitrum;

  return createPublicClient({ transport: http([rpc].flat()[0]) }).readContract({
    address: tokens.USDC.address,
    abi: erc20Abi,
    functionName: 'balanceOf',
    args: [holder],
  });
}
