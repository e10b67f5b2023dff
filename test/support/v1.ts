export type Answer = { status: number; json: any };

/** A back-office system, with a token. */
export function systemOf(url: string, token: string) {
  async function ask(path: string, init: RequestInit = {}): Promise<Answer> {
    const headers = {
      authorization: `Bearer ${token}`,
      'content-type': 'application/json',
      ...init.headers,
    };
    const response = await fetch(`${url}/v1${path}`, { ...init, headers });
    return { status: response.status, json: await response.json() };
  }

  return {
    get: (path: string) => ask(path),
    post: (body: object | string, key?: string) =>
      ask('/batches', {
        method: 'POST',
        body: typeof body === 'string' ? body : JSON.stringify(body),
        headers: key ? { 'idempotency-key': key } : {},
      }),
  };
}
