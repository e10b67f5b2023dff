import { useQueryClient } from '@tanstack/react-query';
import { createContext, type ReactNode, use, useEffect, useEffectEvent, useState } from 'react';
import { type DeskEvent, NO_TROUBLE, type Notice, type Trouble } from '../../shared/desk-event.ts';
import { useApi } from './api.tsx';
import { followEvents } from './follow-events.ts';
import { createRefresher } from './refresh.ts';

type Work = Extract<DeskEvent, { kind: 'progress' }>;

export type Live = {
  connected: boolean;
  trouble: Trouble;
  /** The latest progress report of a long task, which may have finished since. */
  work: Work | null;
};

const CALM: Live = { connected: true, trouble: NO_TROUBLE, work: null };
const LiveContext = createContext(CALM);

type Listener = (event: DeskEvent) => void;
const ListenersContext = createContext(new Set<Listener>());

/** Keeps every screen up to date with what the desk pushes. */
export function LiveProvider({ children }: { children: ReactNode }): ReactNode {
  const api = useApi();
  const queries = useQueryClient();
  const [live, setLive] = useState(CALM);
  const [listeners] = useState(() => new Set<Listener>());

  useEffect(() => {
    const stop = new AbortController();
    const refresh = createRefresher(queries, api);

    function onConnect(): void {
      setLive(CALM);
      // Changes made while nobody was listening are not sent again.
      refresh();
      // A server ends the stream of a user whose roles change.
      void queries.invalidateQueries({ queryKey: api.me.key() });
    }

    function onEvent(event: DeskEvent): void {
      switch (event.kind) {
        case 'changed':
          refresh();
          break;
        case 'progress':
          setLive((before) => ({ ...before, work: event }));
          break;
        case 'trouble':
          setLive((before) => ({ ...before, trouble: event }));
          break;
        case 'notice':
        case 'command':
          for (const listener of listeners) listener(event);
          break;
        default:
          event satisfies never;
      }
    }

    const onDrop = (): void => setLive({ ...CALM, connected: false });

    void followEvents(api, { onConnect, onEvent, onDrop }, stop.signal);
    return () => stop.abort();
  }, [api, queries, listeners]);

  return (
    <ListenersContext value={listeners}>
      <LiveContext value={live}>{children}</LiveContext>
    </ListenersContext>
  );
}

export function useLive(): Live {
  return use(LiveContext);
}

/** Calls `listener` with each notice and command while the component is mounted. */
export function useDeskEvent(listener: Listener): void {
  const listeners = use(ListenersContext);
  const hear = useEffectEvent(listener);

  useEffect(() => {
    listeners.add(hear);
    return () => void listeners.delete(hear);
  }, [listeners]);
}

/** Lets the page give a notice of its own, which is shown like the desk's. */
export function useAnnounce(): (notice: Notice) => void {
  const listeners = use(ListenersContext);

  return (notice) => {
    for (const listener of listeners) listener({ kind: 'notice', notice });
  };
}
