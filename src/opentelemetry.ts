export * from '@polyfx/opentelemetry'
