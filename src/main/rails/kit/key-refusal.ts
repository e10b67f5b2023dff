/** Whether a service's refusal is about its API key. Relay answers a missing key with HTTP 400. */
export function refusesKey({ status, error }: { status: number; error: string }): boolean {
  return status === 401 || status === 403 || (status === 400 && error.includes('x-api-key'));
}
