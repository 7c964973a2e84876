// Follows each Octane program, and runs it a fixed number of times. The programs throw on a wrong result.
function runOctane(iterations, check) {
  BenchmarkSuite.ResetRNG();
  BenchmarkSuite.suites[0].benchmarks.forEach(function (benchmark, index) {
    benchmark.Setup();
    for (var i = 0; i < iterations[index]; i++) benchmark.run();
    if (check) check();
    benchmark.TearDown();
  });
  console.log('ok');
}

// Box2D is the one program that checks nothing itself.
function checkBox2D() {
  var world = MakeNewWorld();
  for (var i = 0; i < 20; i++) world.Step(1 / 60, 10, 3);
  var height = 0;
  for (var body = world.GetBodyList(); body; body = body.GetNext()) height += body.GetPosition().y;
  if (Math.abs(height - 246.55) > 0.01) throw new Error('The bodies ended at a total height of ' + height);
}
