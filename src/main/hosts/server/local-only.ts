// What only somebody at the server's own machine may do, whatever their roles.

const NO_LEDGER =
  'A Ledger would have to be plugged into the server, where nobody can confirm on it.';

const REASONS: Readonly<Record<string, string>> = {
  'home.init': 'A server serves one home, and makes no other.',
  'keys.ledgerAccounts': NO_LEDGER,
  'keys.addLedger': NO_LEDGER,
  'keys.ledgerTronKeys': NO_LEDGER,
  'keys.addLedgerTronKey': NO_LEDGER,
  'keys.pair': "A wallet app on one person's phone cannot sign for a server.",
};

/** Why a server refuses this call, or undefined if it does not. `input` is not validated yet. */
export function whyLocalOnly(path: readonly string[], input: unknown): string | undefined {
  const name = path.join('.');
  const { signer } = (input ?? {}) as { signer?: { kind?: unknown } | null };

  if (name === 'settings.change' && signer?.kind === 'pkcs11')
    return 'A PKCS #11 library is code that runs beside the keys. Add this account on the server itself.';
  return REASONS[name];
}
