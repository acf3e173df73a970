// What outlasts a reload. It belongs to this tab, goes when that closes, and is never in the address.

const key = (name) => `rankss:${location.pathname}:${name}`;

export function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(key(name)));
  } catch {
    return null;
  }
}

// A browser may forbid storage, or have no room. Then nothing is kept, and nothing stale either.
export function remember(name, value) {
  try {
    sessionStorage.removeItem(key(name));
    sessionStorage.setItem(key(name), JSON.stringify(value));
  } catch (error) {
    console.warn("The calculator could not keep its state for a reload.", error);
  }
}
