// The reference's table of contents: the groups of each page, and their names, in the order in which they are shown.
// Every entry and every export must be here. A type's members may be, and then all of them must.

export const contents = {
  frontPage: {
    Core: 'polyfx polyfx/io polyfx/std polyfx/stream',
    'Input, output and tracing': 'polyfx/io-ts polyfx/node polyfx/opentelemetry',
    'With other libraries': 'polyfx/facade polyfx/promise polyfx/rxjs polyfx/fp-ts polyfx/effect-ts',
    'Tests and lint rules': ['polyfx/testkit', 'polyfx/eslint', 'polyfx/laws', 'The laws'],
  },

  polyfx: {
    'Writing a program': 'fn Kind Outcome Fiber',
    Typeclasses: 'Functor Applicative Monad MonadError Bracket MonadDefer Async Concurrent Effect ConcurrentEffect',
    Errors: 'TimeoutError CancelledError',
    'Options and arguments': 'ParOptions RunOptions CancellableRunOptions EffectContext Callback Poll RacePair',
    'Inside a block': 'Binder BracketBinder EitherBinder Fx FxEither Bound Step',
    'Choosing where work runs': 'microtask macrotask animationFrame Executor Runtime makeRuntime anyInterpreter AnyURI',
    'Data-last operations, for pipe': `pipeable PipeableFunctor PipeableApplicative PipeableMonad PipeableMonadError
      PipeableBracket PipeableAsync PipeableConcurrent`,
    'An instance from fp-ts': 'fromFpTs FromFpTsOptions Bridge1 Bridge2 Bridge3 Recoverable',
    'Writing an instance': `makeFunctor makeApplicative makeMonad makeMonadError makeBracket makeMonadDefer makeAsync
      makeConcurrent makeEffect makeConcurrentEffect Primitives MonadErrorPrimitive BracketPrimitive AsyncPrimitive
      EffectPrimitive`,
    'Low-level waits and fibers': 'Register Waiter Canceller Host Supervisor MakeFiber Run Task Wait',
    'Type helpers': 'ValueOf ValuesOf LeftOf RightOf',
  },
  'polyfx.Async': {
    'Promises and callbacks': 'effect async asyncF cancellable cancellableF wait',
    'Time and chance': 'sleep now monotonic random',
    'Taking turns': 'cede continueOn never',
  },
  'polyfx.Concurrent': {
    'Many at once': 'parTraverse parTupled parStruct',
    'Races and timeouts': 'race racePair timeout timeoutTo',
    Fibers: 'fork memoize wait',
  },

  'polyfx/io': { 'The interpreter': 'IO makeIO IOInstance URI NotSynchronousError' },

  'polyfx/std': {
    'Typed errors':
      'withRaise catchRaise withRaiseAll withRaiseAround isRaised Raise RaiseAll Raised RaiseEscapedError',
    Resources: 'Resource Allocated ReleaseCase Opened CloseCase AnyDisposable ResourceMonad ResourceURI',
    'Concurrent work': 'Scope runInScope firstSuccess memoizeSuccess cooperative ScopeOptions ScopeClosedError',
    'Retries and schedules': `retry retryOrElse repeat repeatOrElse Schedule RetryOptions RetryAttempt RepeatOptions
      RepeatAttempt`,
    'Shared state': 'Ref updateEffect modifyEffect modifyThen StateCache',
    Coordination: 'Deferred MVar Semaphore acquirePermits tryAcquirePermits releasePermits',
    'Queues and topics': 'Queue offerAll takeUpTo peek Topic DiscardOptions TopicOptions QueueShutdownError',
    'The service kit': `Pool Cache Batcher RateLimiter CircuitBreaker PoolOptions PoolStats CacheOptions BatcherOptions
      RateLimiterOptions CircuitBreakerOptions PoolClosedError CircuitOpenError`,
    Modules: 'wire Wire Modules ResourceModules WiringError',
    'Wrapping a service': 'instrument around Instrumentation ServiceCall',
    Context: 'Local within readerT ReaderT ReaderMembers ReaderK ReaderOver ReaderURI',
    Debugging: 'dumpFibers FiberDump FiberInfo',
  },
  'polyfx/std.Resource': {
    'Making a resource': 'make cancellable fromDisposable of lift',
    'Background work': 'background linked',
    'Using one': 'use hold allocate open',
    'Combining them': 'map chain parTupled parStruct parTraverse monad',
  },
  'polyfx/std.Schedule': {
    'Making a schedule': `recurs once forever spaced fixed linear exponential fibonacci doWhile doUntil identity collect
      unfold`,
    'Combining two': 'and or andThen pipe',
    'When to stop': 'upTo whileInput untilInput whileOutput untilOutput resetAfter',
    'Changing the delays': 'jittered capped modifyDelay',
    'Changing the input or output': 'map contramap fold',
  },

  'polyfx/stream': {
    Streams: 'Stream',
    'What a source takes': 'Source Page Emitter',
    Options: 'FromCallbackOptions LinesOptions MapEffectOptions MergeMapOptions HandOverOptions',
    Errors: 'BufferFullError LineError',
    'As an instance': 'StreamMonad StreamURI',
  },
  'polyfx/stream.Stream': {
    'Making a stream': 'from range lift unfold paginate fromResource fromQueue fromCallback fromSchedule lines',
    'Changing items': 'map mapEffect tap scan mapAccum zipWithIndex through',
    'Choosing items': 'filter take takeWhile drop dropWhile',
    'Combining streams': 'chain concat zip merge mergeMap switchMap',
    'Batches and pace': 'grouped groupWithin buffer debounce throttle',
    'Failures, stopping and clean-up': 'handleErrorWith retry timeout interruptWhen guarantee guaranteeCase',
    'Running a stream': 'toArray forEach fold drain broadcast',
    'Handing it to other code': 'toAsyncIterable toReadableStream monad',
  },

  'polyfx/io-ts': {
    HTTP: 'fetchJson fetchJsonResponse FetchJsonOptions JsonResponse',
    Decoding: 'decode decodeJson decodeJsonLines DecodeOptions DecodeJsonOptions DecodeJsonLinesOptions',
    Errors: 'DecodeError DecodeIssue LimitError StatusError EmptyBodyError NetworkError',
  },

  'polyfx/node': {
    'The main program': 'runMain RunMainOptions',
    'Writing a stream': 'writeTo WriteToOptions',
    'Worker threads': 'WorkerPool WorkerPoolOptions WorkerTaskName',
  },

  'polyfx/opentelemetry': { Spans: 'span traced SpanOptions' },

  'polyfx/facade': {
    Facades: 'Facade promiseFacade',
    "The types of a library's methods": 'One Many Held Options Callback Call',
    'Kinds of caller': 'Caller PromiseCaller',
  },

  'polyfx/promise': { 'The interpreter': 'PromiseK makePromiseK URI' },

  'polyfx/rxjs': {
    'One value': 'toObservable fromObservable',
    'Many values': 'streamToObservable streamFromObservable ObservableBufferOptions BufferFullError',
    'Publishing a library': 'rxjsFacade RxjsCaller',
    'The interpreter': 'ObservableK makeObservableK ObservableRuntime URI',
    'Observables as an instance': 'StreamK StreamKInstance',
  },

  'polyfx/fp-ts': {
    'From fp-ts': 'fromTaskEither fromTask fromReaderTaskEither',
    'To fp-ts': 'toTaskEither toTask toReaderTaskEither',
    "For fp-ts's helpers": 'toFpTs applicativePar doNotation FpTsClasses ApplicativePar DoNotation WithName',
    'Publishing a library': 'taskEitherFacade TaskEitherCaller Unexpected',
  },

  'polyfx/effect-ts': {
    'From Effect': 'fromEffect streamFromEffect resourceFromEffect FromEffectOptions',
    'To Effect': 'toEffect streamToEffect resourceToEffect',
    'Publishing a library': 'effectFacade EffectCaller',
  },

  'polyfx/testkit': {
    'Virtual time': `runVirtual simulate makeVirtualRuntime Simulation SimulateOptions VirtualOptions VirtualRuntime
      Ordering StuckError`,
    'Orderings, cancels and faults together': `verify VerifyOptions VerifySetup VerifyContext Scenario Faulty
      FaultyOptions Fault Verified VerifyProgress VerifyError`,
    'Cancels alone': 'cancelEverywhere CancelEverywhereOptions Setup CancelSafetyError',
    'Orderings alone': 'explore ExploreOptions OrderingError',
    'What a test takes': 'MakeInterpreter Program',
  },

  'polyfx/eslint': { Configuration: 'recommended plugin' },

  'polyfx/laws': {
    'Running laws': 'testLaws checkLaws CheckOptions Law LawSort LawReport LawResult Counterexample',
    'The laws of a service': 'serviceLaws ServiceSubject ServiceCalls ServiceEquation',
    'The laws of an instance': `functorLaws applicativeLaws monadLaws monadErrorLaws bracketLaws monadDeferLaws
      asyncLaws concurrentLaws effectLaws concurrentEffectLaws stdLaws`,
    'Describing an instance': 'Interpreted Lowered Observed Samples SampleEffects Log',
  },
}
