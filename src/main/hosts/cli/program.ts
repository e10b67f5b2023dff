import { Command } from 'commander';
import manifest from '../../../../package.json' with { type: 'json' };
import { visible } from '../../../shared/parsed.ts';
import { addApprovals } from './commands/approvals.ts';
import { addAudit } from './commands/audit.ts';
import { addAutomation } from './commands/automation.ts';
import { addBackups } from './commands/backups.ts';
import { addBalances } from './commands/balances.ts';
import { addBooks } from './commands/books.ts';
import { addCases } from './commands/cases.ts';
import { addChains } from './commands/chains.ts';
import { addChanges } from './commands/changes.ts';
import { addConfig } from './commands/config.ts';
import { addContacts } from './commands/contacts.ts';
import { addContracts } from './commands/contracts.ts';
import { addHome } from './commands/home.ts';
import { addInvestigate } from './commands/investigate.ts';
import { addKeys } from './commands/keys.ts';
import { addLogin } from './commands/login.ts';
import { addMap } from './commands/map.ts';
import { addCheck, addPaying, addResend } from './commands/pay.ts';
import { addPositions } from './commands/positions.ts';
import { addPractice } from './commands/practice.ts';
import { addProofs } from './commands/proofs.ts';
import { addQuote } from './commands/quote.ts';
import { addRecipes } from './commands/recipes.ts';
import { addRecover } from './commands/recover.ts';
import { addRefund } from './commands/refund.ts';
import { addRemedy } from './commands/remedy.ts';
import { addSafe } from './commands/safe.ts';
import { addScreening } from './commands/screening.ts';
import { addHosts } from './commands/serve.ts';
import { addServer } from './commands/server.ts';
import { addStatements } from './commands/statements.ts';
import { addStatus } from './commands/status.ts';
import { addAcknowledge, addSteering } from './commands/steer.ts';
import { addTokens } from './commands/tokens.ts';
import { addTracking } from './commands/track.ts';
import { addUsers } from './commands/users.ts';
import { addWebhooks } from './commands/webhooks.ts';
import type { Run } from './invocation.ts';

export type GlobalOptions = { home?: string; server?: string; json?: boolean; yes?: boolean };

/** In the order in which the help lists them. */
const COMMANDS = {
  'Setting up': [addHome, addChains, addKeys, addContacts, addScreening, addContracts, addConfig],
  Paying: [addCheck, addQuote, addPaying, addSteering, addSafe, addApprovals],
  'Schedules and floats': [addAutomation],
  'Following and refunding': [
    addStatus,
    addTracking,
    addInvestigate,
    addCases,
    addRefund,
    addResend,
  ],
  'Remedies and proofs': [addRemedy, addProofs],
  'Balances and actions': [addBalances, addPositions, addRecipes, addMap],
  'The books and the journal': [
    addStatements,
    addBooks,
    addAudit,
    addBackups,
    addRecover,
    addAcknowledge,
  ],
  'The desk and the practice network': [addHosts, addPractice],
  'A team': [addServer, addLogin, addUsers, addTokens, addChanges, addWebhooks],
};

/** The commands, their arguments and their help. Scripts rely on these names: only add to them. */
export function createProgram(run: Run): Command {
  const program = new Command('waybill')
    .description('Move stablecoins across chains, follow each transfer, and refund it.')
    .version(manifest.version)
    .option('--home <dir>', 'the folder with config.json and the journal (or WAYBILL_HOME)')
    .option('--server <url>', "run against a team's server (or WAYBILL_SERVER)")
    .option('--json', 'print one JSON document; progress goes to standard error')
    .option('-y, --yes', 'do not ask before signing; accepts warnings, and never errors')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      outputError: (text, write) => write(text.split('\n').map(visible).join('\n')),
    })
    .exitOverride();

  for (const [heading, group] of Object.entries(COMMANDS)) {
    program.commandsGroup(`${heading}:`);
    for (const add of group) add(program, run);
  }
  return program;
}
