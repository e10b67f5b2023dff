import { Box, Button } from '@mantine/core';
import { Component, type ReactNode } from 'react';
import { messageOf } from '../../shared/errors.ts';
import { Notice } from '../components/notice.tsx';

type State = { error: string | null };

/** Keeps an exception in one screen from blanking the window. React requires a class for this. */
export class CrashBoundary extends Component<{ children: ReactNode }, State> {
  override state: State = { error: null };

  static getDerivedStateFromError(error: unknown): State {
    return { error: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.error === null) return this.props.children;

    const reload = (
      <Button variant="default" size="xs" onClick={() => location.reload()}>
        Reload
      </Button>
    );

    return (
      <Box p="lg">
        <Notice tone="bad" title="This screen could not be drawn" action={reload}>
          Sending and tracking carry on, and the journal is unharmed. The error: {this.state.error}
        </Notice>
      </Box>
    );
  }
}
