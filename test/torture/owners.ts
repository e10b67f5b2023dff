// A Safe beside the round's account, whose owners execute its files at once, twice, late or never.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { STOCK, usdc } from '../support/desk.ts';
import { deploySafe } from '../support/safe.ts';
import type { TonDesk } from '../support/ton-desk.ts';

export const SAFE_ACCOUNT = 'board';

const HABITS = ['twice', 'late', 'never', 'at once'] as const;
export const SAFE_FILES = HABITS.length;
export const SAFE_FATES = HABITS.map((habit) => `Safe file to execute ${habit}`);

export async function openSafe(desk: TonDesk, count: (what: string) => void) {
  const safe = await deploySafe(desk.practice, 'base');
  await desk.practice.mint('base', 'USDC', safe.address, usdc(STOCK));
  desk.configure(({ accounts }) => {
    accounts[SAFE_ACCOUNT] = { address: safe.address, signer: { kind: 'safe' } };
  });

  const folder = join(desk.folder, 'safe');
  /** By the text of each file that the owners were ever handed. */
  const habits = new Map<string, (typeof HABITS)[number]>();

  async function execute(text: string): Promise<void> {
    await safe.execute(text).then(
      () => count('Safe file ran'),
      (error) => {
        if (!/GS013/.test(error.message)) throw error;
        count('Safe file reverted');
      },
    );
  }

  /** As a killed command left them on disk, and as the batch's screen offers them. */
  async function newFiles(): Promise<string[]> {
    const names = existsSync(folder) ? readdirSync(folder) : [];
    const texts = [
      ...names
        .filter((name) => name.endsWith('.json'))
        .map((name) => readFileSync(join(folder, name), 'utf8')),
      ...(await desk.api.safe.files()).map(({ text }) => text),
    ];
    return [...new Set(texts)].filter((text) => !habits.has(text));
  }

  return {
    spent: async () => usdc(STOCK) - (await desk.practice.balance('base', 'USDC', safe.address)),

    async takeNew(): Promise<void> {
      for (const text of await newFiles()) {
        const habit = HABITS[habits.size] ?? 'twice';
        habits.set(text, habit);
        count(`Safe file to execute ${habit}`);

        if (habit === 'at once' || habit === 'twice') await execute(text);
        if (habit === 'twice') await execute(text);
      }
    },

    async executeLate(): Promise<void> {
      for (const [text, habit] of habits) if (habit === 'late') await execute(text);
    },

    /** None may pay anything now: each has either run or expired. */
    async executeAllAgain(): Promise<void> {
      for (const text of habits.keys()) await execute(text);
    },
  };
}
