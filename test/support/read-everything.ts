// Calls every procedure that only reads. One that is in neither list below fails the walk.
import { isProcedure } from '@orpc/server';
import { expect } from 'vitest';
import type { Api } from '../../src/main/api/client.ts';
import { router } from '../../src/main/api/router.ts';
import { csv, row } from './files.ts';

type Subjects = {
  account: string;
  draft: string;
  rule: string;
  transfer: string;
  speculosPort: number;
};

const WRITES = {
  '': 'sync',
  approvals: 'submit withdraw approve reject sign add',
  batches: 'plan reported replan approve pause resume reroute split discard cancel',
  backups: 'create restore',
  cases: 'open change',
  books: 'classify price configure close exportEntries',
  changes: 'approve reject withdraw',
  compose: 'add',
  contacts: 'save remove import',
  contracts: 'deploy',
  devices: 'request allow deny',
  home: 'init checkUp',
  automation: 'addSchedule setFloat pause remove repeat authority.grant authority.revoke',
  history: 'acknowledge recover',
  keys: 'add extend addLedger addLedgerTronKey pair unlock lock forgetPassphrase',
  payees: 'save remove confirm reject test.plan test.verify',
  positions: 'withdraw',
  practice: 'up down setSolver setService depositAddress advance runDay',
  preferences: 'set',
  recipes: 'save remove',
  refunds: 'send',
  remedies: 'take',
  screening: 'import update prune',
  secrets: 'set forget',
  settings: 'change',
  tokens: 'create revoke',
  webhooks: 'add remove retry',
  transfers: 'resend resendMany discard dismiss addNote',
  users: 'add setRoles invite remove',
};

const WITHOUT_INPUT = {
  '': 'events me',
  approvals: 'list keys',
  backups: 'list',
  cases: 'owners',
  changes: 'list',
  compose: 'drafts',
  contacts: 'list export',
  home: 'lastCheckUp',
  keys: 'list',
  network: 'describe connect clocks',
  overview: 'balances totals',
  automation: 'list bands',
  payees: 'list',
  positions: 'list',
  practice: 'status',
  recipes: 'list',
  screening: 'status',
  secrets: 'list',
  settings: 'read health',
  tokens: 'list',
  webhooks: 'list',
  users: 'list',
};

/** These need a position, a proof or a remedy, which the caller may lack. Their refusals are still replies. */
const MAY_REFUSE = [
  'cases.get',
  'keys.ledgerTronKeys',
  'payees.remittance',
  'proofs.delivery',
  'proofs.polymer',
  'positions.previewWithdrawal',
  'positions.withdrawal',
  'remedies.outcome',
  'remedies.preview',
  'webhooks.deliveries',
];

function inputsFor({
  rule,
  account,
  draft: batch,
  transfer: id,
  speculosPort,
}: Subjects): Record<string, unknown> {
  const payout = row();

  return {
    ...Object.fromEntries(pathsIn(WITHOUT_INPUT).map((path) => [path, undefined])),
    'approvals.earlier': { batch },
    'approvals.get': { batch },
    'approvals.request': { batch },
    'approvals.tally': { batch },
    'audit.authors': undefined,
    'audit.export': {},
    'audit.list': {},
    'audit.verify': {},
    'batches.get': { batch },
    'batches.list': { offset: 0, limit: 100 },
    'batches.source': { batch },
    'batches.whole': { batch },
    'books.export': {},
    'books.lines': {},
    'books.month': {},
    'books.settings': undefined,
    'books.statement': {},
    'books.update': undefined,
    'books.reconcile': {},
    'cases.diagnose': {},
    'cases.get': { id },
    'cases.list': {},
    'compose.compare': { cells: payout },
    'compose.preview': { cells: payout },
    'contacts.check': { address: payout.recipient },
    'contracts.survey': { chain: 'arbitrum' },
    'files.open': { name: 'payouts.csv', base64: btoa(csv([payout])) },
    'files.choices': { name: 'payouts.csv', base64: btoa(csv([payout])) },
    'files.check': { name: 'payouts.csv', text: csv([payout]) },
    'keys.check': { account },
    'keys.ledgerAccounts': { speculosPort },
    'keys.ledgerTronKeys': { name: account },
    'keys.test': { name: account },
    map: { address: 'TON' },
    'overview.activity': { days: 7 },
    'overview.needs': { limit: 100 },
    'automation.authority.request': { id: rule },
    'payees.history': { id },
    'payees.remittance': { id, since: '2020-01-01', until: '2099-01-01' },
    'payees.test.get': { payee: id, key: '' },
    'positions.previewWithdrawal': { market: 'usdc-vault', chain: 'arbitrum', amount: 'all' },
    'positions.withdrawal': { id },
    'preferences.get': { key: 'appearance' },
    'proofs.caseFile': { id },
    'proofs.confirm': { text: '0x00', signer: payout.recipient, topics: 2 },
    'proofs.delivery': { id },
    'proofs.polymer': { id },
    'proofs.verify': { text: '0x00', signer: payout.recipient, topics: 2 },
    'refunds.preview': {},
    'refunds.total': { state: 'now' },
    'settings.policy': { account },
    'remedies.outcome': { digest: '' },
    'remedies.preview': { id, step: 'release' },
    'safe.files': { batch },
    search: { text: id },
    'support.diagnose': { id },
    'support.diagnoseMany': { ids: [id] },
    'support.investigate': { text: id },
    'transfers.changed': { after: 0 },
    'transfers.byIds': { ids: [id] },
    'transfers.get': { id },
    'transfers.list': {},
    'transfers.notes': { id },
    'webhooks.deliveries': { id },
  };
}

export async function readEverything(api: Api, subjects: Subjects) {
  const inputs = inputsFor(subjects);
  const reads = proceduresOf(router).filter((path) => !pathsIn(WRITES).includes(path));
  expect(reads.sort(), 'Give a new procedure an input, or list it as a write.').toEqual(
    Object.keys(inputs).sort(),
  );

  const refused: string[] = [];
  const replies = reads.map(async (path) => {
    const call = path.split('.').reduce((part: any, name) => part[name], api);
    try {
      const reply = await call(inputs[path]);
      return path === 'events'
        ? [await reply.next(), await reply.next(), await reply.return()]
        : reply;
    } catch (error) {
      if (!MAY_REFUSE.includes(path)) refused.push(`${path}: ${error}`);
      return error;
    }
  });
  return { replies: await Promise.all(replies), refused };
}

export function proceduresOf(branch: object, prefix = ''): string[] {
  return Object.entries(branch).flatMap(([name, each]) =>
    isProcedure(each) ? prefix + name : proceduresOf(each, `${prefix}${name}.`),
  );
}

export function pathsIn(groups: Record<string, string>): string[] {
  return Object.entries(groups).flatMap(([group, names]) =>
    names.split(' ').map((name) => (group ? `${group}.${name}` : name)),
  );
}
