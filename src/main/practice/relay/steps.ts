import type { Named, RelayChain } from './chain.ts';
import { messageFor } from './permits.ts';
import type { Quoted } from './quote-book.ts';

/** What the user must do for a quote: sign one message, or send the deposit's transactions. */
export async function stepsFor(
  quoted: Quoted,
  origin: RelayChain,
  named: Named,
): Promise<object[]> {
  const { requestId, permit } = quoted;
  const check = { endpoint: `/intents/status/v3?requestId=${requestId}`, method: 'GET' };

  const step = (id: string, kind: string, action: string, data: object): object => ({
    id,
    action,
    description: action,
    kind,
    requestId,
    items: [{ status: 'incomplete', data, check }],
  });

  if (permit) {
    const sign = { signatureKind: 'eip712', ...messageFor(quoted, origin.id, named) };
    const body = { kind: permit.kind, requestId, api: 'swap' };
    const post = { endpoint: '/execute/permits', method: 'POST', body };
    return [step('authorize1', 'signature', 'Sign for the deposit', { sign, post })];
  }

  return Object.entries(await origin.depositSteps(quoted, named)).map(([id, data]) =>
    step(id, 'transaction', `Send the ${id} call`, data),
  );
}
