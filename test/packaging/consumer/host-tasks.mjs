export const square = (n) => n * n

export function fail() {
  throw Object.assign(new Error('over'), { name: 'QuotaError', code: 429 })
}

export function leave() {
  void Promise.reject(new Error('left behind'))
  return 'done'
}

export function spin() {
  for (;;);
}
