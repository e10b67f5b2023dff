import type { CheckUp } from '../../../../shared/doctor.ts';
import { assertOpenWhole } from '../../../journal/sqlite/file.ts';
import type { Desk } from '../../model/desk.ts';
import { keepCheckUp } from '../../model/failed-checks.ts';
import { checkApprovers, checkHoldings, checkSigners } from './accounts.ts';
import {
  checkClock,
  checkContracts,
  checkLogService,
  checkNodes,
  checkOldLogs,
  checkTokens,
} from './chains.ts';
import { checkRailContracts, checkServices } from './rails.ts';

/**
 * Checks config.json against the nodes, contracts and services that it names, and stores the
 * result. It sends no transaction.
 */
export async function checkUp(desk: Desk): Promise<CheckUp> {
  await assertOpenWhole(desk.journal.db);

  const views = desk.chains.views();
  const reached: string[] = [];

  const onChains = await Promise.all(
    Object.keys(desk.config.chains).map(async (chain) => {
      const nodes = await checkNodes(desk, chain);
      // Failed nodes block the whole chain, and every other check there would only repeat the
      // failure.
      if (nodes.state === 'failed') return [nodes];

      reached.push(chain);
      const kinds = [
        checkClock,
        checkOldLogs,
        checkLogService,
        checkContracts,
        checkTokens,
        checkRailContracts,
      ];
      return [nodes, ...(await Promise.all(kinds.flatMap((kind) => kind(desk, views, chain))))];
    }),
  );
  const checks = onChains.flat();

  const [services, holdings] = await Promise.all([
    checkServices(desk, views, checks),
    checkHoldings(desk, views, reached),
  ]);
  checks.push(
    ...services,
    ...(await checkSigners(desk)),
    ...(await checkApprovers(desk)),
    ...holdings,
  );

  const result = { at: desk.now().toISOString(), checks };
  await keepCheckUp(desk, result);
  return result;
}
