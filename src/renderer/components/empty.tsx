import { EmptyState } from '@mantine/core';
import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

type Props = { icon: LucideIcon; title: string; action?: ReactNode; children: ReactNode };

/** A placeholder for an empty list, which says what to do next. */
export function Empty({ icon: Icon, title, action, children }: Props): ReactNode {
  return (
    <EmptyState
      icon={<Icon strokeWidth={1.25} />}
      title={title}
      description={children}
      size="md"
      m="auto"
      p="xl"
      maw={480}
    >
      {action && <EmptyState.Actions mt={8}>{action}</EmptyState.Actions>}
    </EmptyState>
  );
}
