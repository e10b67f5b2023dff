import { zeroHash } from 'viem';
import { failed, passed, type Verdict } from '../../../shared/doctor.ts';
import type { ChainViews } from '../../chains/views.ts';
import { codeProbe, type RailChecks } from '../kit/checks.ts';
import type { TacConfig } from './definition.ts';

export const checks: RailChecks = {
  onChain({ config, views }, chain) {
    const { tac } = config.rails;
    if (chain === tac?.chain)
      return [codeProbe(views, { chain, rail: 'tac' }, 'tac settings', tac.settings.tac, failed)];
    if (chain !== tac?.ton) return [];

    // An operation from TON to TON passes through TAC, so this scope is the whole rail.
    const scope = { rail: 'tac' };
    return [{ subject: `${chain} tac settings`, scope, run: () => checkCodeOnTon(views, tac) }];
  },

  services({ config }) {
    const { tac } = config.rails;
    if (!tac) return [];

    return [{ subject: 'tac service', scope: { rail: 'tac' }, run: () => checkSequencers(tac) }];
  },
};

async function checkCodeOnTon(views: ChainViews, { ton, settings }: TacConfig): Promise<Verdict> {
  const { readState } = await import('../../chains/ton/snapshot.ts');
  const { code } = await readState(await views.on('ton', { chain: ton }), settings.ton);
  return (code ? passed : failed)(`There is ${code ? '' : 'no '}code at ${settings.ton}.`);
}

async function checkSequencers({ sequencers }: TacConfig): Promise<Verdict> {
  const { operationIdOfTransaction } = await import('./sequencer.ts');
  await operationIdOfTransaction(sequencers, zeroHash);
  return passed('A sequencer answers.');
}
