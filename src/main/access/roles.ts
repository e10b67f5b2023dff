import { ROLES, type Role } from '../../shared/team.ts';

type Grant = {
  /** Completes "You may not …". */
  action: string;
  roles: readonly Role[];
};

/** Each procedure needs one of these permissions. */
export const PERMISSIONS = {
  /** A read may refresh transfers from the chains, but it signs nothing and shows no secret. */
  read: { action: 'read the desk', roles: ROLES },
  preferences: { action: 'keep preferences', roles: ROLES },
  export: { action: 'export', roles: ['viewer', 'support', 'operator'] },
  investigate: { action: 'investigate or write notes', roles: ['support', 'operator'] },
  /** Only to the account that paid. A refund to any other address is a remedy. */
  refund: { action: 'refund', roles: ['support', 'operator'] },
  /** For every role that can have something signed, so that it can wait for the block. */
  broadcast: { action: 'send what is signed', roles: ['support', 'operator', 'admin'] },
  plan: { action: 'plan payments', roles: ['operator'] },
  publish: { action: 'publish or stop payments', roles: ['operator'] },
  remedy: { action: 'take remedies', roles: ['operator'] },
  payees: { action: 'change the address book', roles: ['operator'] },
  books: { action: 'classify lines, or close a month', roles: ['operator'] },
  approve: { action: 'approve or reject a batch', roles: ['approver'] },
  /** A signature is checked against the policy's approvers, whoever hands it in. */
  addApprovals: { action: "add approvers' signatures", roles: ['operator', 'approver'] },
  revoke: { action: 'revoke a standing authority', roles: ['operator', 'approver'] },
  administer: { action: 'manage settings, accounts or secrets', roles: ['admin'] },
} as const satisfies Record<string, Grant>;

export type Permission = keyof typeof PERMISSIONS;
