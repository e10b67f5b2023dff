export const paths = {
  overview: '/overview',
  compose: '/compose',
  batches: '/batches',
  newBatch: '/batches/new',
  batch: (id: string): string => `/batches/${id}`,
  approvals: '/approvals',
  signRequest: '/approvals/file',
  approval: (id: string): string => `/approvals/${id}`,
  transfers: '/transfers',
  investigate: '/investigate',
  investigation: (text: string): string => `/investigate?${new URLSearchParams({ text })}`,
  cases: '/investigate?cases=open',
  case: (id: string): string => `/investigate?${new URLSearchParams({ id })}`,
  refunds: '/refunds',
  payees: '/payees',
  payee: (id: string): string => `/payees/${encodeURIComponent(id)}`,
  automation: '/automation',
  books: '/books',
  positions: '/positions',
  settings: '/settings',
} as const;

/** The parent screen of a batch and of the editor. */
export const BATCHES = { label: 'Batches', href: paths.batches } as const;

export const PAYEES = { label: 'Payees', href: paths.payees } as const;

export const APPROVALS = { label: 'Approvals', href: paths.approvals } as const;
