import { printable } from '../base/text';

const HANDSHAKE_TIMEOUT = 10_000;

/** The standard WebSocket, and what the package `ws` adds to it. */
type AnyWebSocket = WebSocket & {
  terminate?(): void;
  on?(event: 'upgrade', listener: (response: { socket: { bytesRead: number } }) => void): void;
};

/** An open WebSocket. */
export interface Socket {
  send(text: string): void;
  /** Counts the parts of a message too. It stays 0 in a browser. */
  bytesRead(): number;
  /** Ends it at once, without waiting for the other side. */
  drop(reason: string): void;
}

export interface SocketListeners {
  onOpen(): void;
  onMessage(text: string): void;
  /** Called once, also if it never opened. */
  onClose(reason: string): void;
}

function socketClass(): typeof WebSocket {
  // Node has the standard class from 22 on, but only `ws` says why a connection failed.
  const isNode = typeof document === 'undefined' && typeof require === 'function';
  return isNode ? (require('ws') as { WebSocket: typeof WebSocket }).WebSocket : WebSocket;
}

/** Opens a WebSocket in the same way in Node and in a browser. */
export function openSocket(url: string, listeners: SocketListeners): Socket {
  const socket: AnyWebSocket = new (socketClass())(url);
  let stream = { bytesRead: 0 };
  const drop = (reason: string): void => {
    if (!socket.onclose) return;
    clearTimeout(timer);
    socket.onopen = socket.onmessage = socket.onclose = null;
    if (socket.terminate) socket.terminate();
    else socket.close();
    listeners.onClose(reason);
  };
  const timer = setTimeout(() => drop('the handshake has timed out'), HANDSHAKE_TIMEOUT);
  socket.on?.('upgrade', (response) => (stream = response.socket));
  socket.onopen = () => {
    clearTimeout(timer);
    listeners.onOpen();
  };
  socket.onmessage = ({ data }) => listeners.onMessage(String(data));
  socket.onerror = (event) => {
    const { message, error } = event as { message?: string; error?: { code?: string } };
    drop(printable(message || error?.code || 'it does not answer'));
  };
  socket.onclose = () => drop('it closed the connection');
  return { send: (text) => socket.send(text), bytesRead: () => stream.bytesRead, drop };
}
