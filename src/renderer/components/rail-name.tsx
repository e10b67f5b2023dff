import type { ReactNode } from 'react';
import { useRail } from '../api/rails.ts';

export function RailName({ of }: { of: string }): ReactNode {
  return useRail(of).title;
}
