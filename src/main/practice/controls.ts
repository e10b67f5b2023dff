// The command line loads this on every start, so nothing that it imports may be slow to load.
import { existsSync } from 'node:fs';
import type { Address } from 'viem';
import { RefusedError, UnavailableError } from '../../shared/errors.ts';
import type { PracticeControls, PracticeStatus } from '../../shared/practice-network.ts';
import { readConfigFile } from './config-file.ts';
import { practiceFolder } from './folder.ts';
import { requirePracticeNetwork } from './installed.ts';
import { claimHome } from './process/claim.ts';
import { type Command, sendCommand } from './process/control-client.ts';
import { launch, type Starter, startInBackground } from './process/launch.ts';

const STOPPED: PracticeStatus = { running: false };

const MAX_BLOCK_TIME = 3_600;
const MAX_ADVANCE = 10 * 365 * 86_400;

export function createPracticeControls(
  home: string,
  start: Starter = startInBackground,
): PracticeControls {
  async function up({ blockTime }: { blockTime?: number } = {}): Promise<PracticeStatus> {
    if (blockTime !== undefined) checkBlockTime(blockTime);
    // A home that is not fit for practice is refused before anything is started in it.
    readConfigFile(home);
    requirePracticeNetwork(home);

    const running = await sendCommand(home, { name: 'up', blockTime });
    if (running) return running;

    await launch(home, start);
    return sendToStarted({ name: 'up', blockTime });
  }

  async function down(): Promise<PracticeStatus> {
    if (!ownsPracticeNetwork(home)) return STOPPED;

    const { killOrphans } = await import('./evm/orphans.ts');

    // Holding the lock is the only proof that no network is running, or about to.
    for (;;) {
      await sendCommand(home, { name: 'down' });
      const claim = await claimHome(home);
      if (!claim) continue;

      await killOrphans(home).finally(claim.release);
      return STOPPED;
    }
  }

  async function sendStartingIfDown(command: Command): Promise<PracticeStatus> {
    const status = await sendCommand(home, command);
    if (status) return status;

    await up();
    return sendToStarted(command);
  }

  async function sendToStarted(command: Command): Promise<PracticeStatus> {
    const status = await sendCommand(home, command);
    if (status) return status;

    throw new UnavailableError(
      'The practice network stopped as soon as it had started. Try again.',
    );
  }

  return {
    up,
    down,
    status: async () => (await sendCommand(home, { name: 'status' })) ?? STOPPED,
    setSolver: (mode) => sendStartingIfDown({ name: 'solver', mode }),
    setService: (rail, conduct) => sendStartingIfDown({ name: 'service', rail, conduct }),
    async depositAddress(recipient) {
      const answer = await sendStartingIfDown({ name: 'deposit', recipient });
      return (answer as PracticeStatus & { depositAddress: Address }).depositAddress;
    },
    async advance(seconds) {
      checkAdvance(seconds);
      return sendStartingIfDown({ name: 'advance', seconds });
    },
  };
}

/** Has this home ever started a practice network? */
export function ownsPracticeNetwork(home: string): boolean {
  return existsSync(practiceFolder(home));
}

function checkBlockTime(seconds: number): void {
  if (seconds === 0 || (seconds >= 0.1 && seconds <= MAX_BLOCK_TIME)) return;

  throw new RefusedError(
    `${seconds} is not a block time. Give 0.1 to ${MAX_BLOCK_TIME} seconds, ` +
      'or 0 to mine each transaction at once.',
  );
}

function checkAdvance(seconds: number): void {
  if (Number.isInteger(seconds) && seconds >= 0 && seconds <= MAX_ADVANCE) return;

  throw new RefusedError(
    `The clock cannot advance by ${seconds}. Give whole seconds, from 0 to ${MAX_ADVANCE}.`,
  );
}
