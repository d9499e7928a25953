// Everything here is a promise to users, and a test guards the list.
export type { Duration } from "./base/duration.js";
export { type ErrorCode, FoehnError } from "./base/errors.js";

export { type Backend, type Precision, type Runtime, type RuntimeOptions, createRuntime } from "./runtime/runtime.js";

export { type BoxGridOptions, type Side, type SphereGridOptions, boxGrid, sphereGrid } from "./grid/box.js";
export type { AxisBoundary, Edge } from "./grid/boundary.js";
export { type AdaptedMeshOptions, type PlaceFunction, adaptedMesh } from "./grid/elements/adapted.js";
export { type ElementMeshOptions, elementMesh } from "./grid/elements/assemble.js";
export type { ElementMesh } from "./grid/elements/element-mesh.js";
export { type EquilateralMeshOptions, type RectangleMeshOptions, type StackedMeshOptions, equilateralMesh, rectangleMesh, stackedMesh } from "./grid/elements/generate.js";
export { type GlobeMeshOptions, globeMesh } from "./grid/elements/globe.js";
export { gradedMesh } from "./grid/elements/graded.js";
export { type OctahedralMeshOptions, octahedralMesh } from "./grid/elements/octahedral.js";
export { raisedMesh } from "./grid/elements/raised.js";
export type { MeshRegion } from "./grid/elements/regions.js";
export type { FieldReader } from "./grid/field-reader.js";
export { type PolygonMeshOptions, polygonMesh } from "./grid/mesh/assemble.js";
export type { Location, Mesh } from "./grid/mesh/mesh.js";
export { type MeshQuality, meshQuality } from "./grid/mesh/quality.js";
export { remap } from "./grid/mesh/remap.js";
export type { TransformOptions } from "./grid/mesh/transform.js";
export { type Axis, type CartesianGridOptions, type LonLatGridOptions, type StructuredGrid, cartesianGrid, lonLatGrid } from "./grid/structured.js";

export type { LineSolve, Method, PreconditionerName, SolverOptions } from "./numerics/elliptic/options.js";
export { type EllipticOptions, type EllipticSolution, type EllipticSolver, ellipticSolver } from "./numerics/elliptic/solver.js";
export type { Definitions, FieldInput } from "./numerics/formula/scope.js";
export type { LeastSquaresOptions } from "./numerics/mesh/scheme.js";
export type { MeshWind } from "./numerics/mesh/wind.js";
export type { SchemeOptions, VariableSign } from "./numerics/mpdata/scheme.js";
export { type Mpdata, type MpdataOptions, mpdata } from "./numerics/mpdata/solver.js";
export { type ErrorNorms, errorNorms } from "./numerics/norms.js";
export type { ElementFlow } from "./numerics/volumes/flow.js";
export type { ElementScheme } from "./numerics/volumes/scheme.js";
export type { Boundaries, BoundaryKind } from "./numerics/volumes/boundaries.js";

export type { SandOptions } from "./physics/sand-options.js";

export { type AdaptiveTransport, adaptiveTransport } from "./models/adaptive/adaptive-transport.js";
export type { AdaptiveTransportOptions, MotionOptions } from "./models/adaptive/options.js";
export { allScale } from "./models/all-scale/all-scale.js";
export { elementAllScale } from "./models/all-scale/dual/element-all-scale.js";
export type { ElementAllScaleOptions } from "./models/all-scale/dual/options.js";
export type { AllScaleOptions, AmbientOptions, Equations, Form, GridMap, PressureOptions, Refinement, RelaxationOptions, Sounding } from "./models/all-scale/options.js";
export * from "./models/blended/index.js";
export type { ElementAdaptation } from "./models/elements/criterion.js";
export { type IndicatorOptions, indicatedSpacing } from "./models/elements/indicator.js";
export { type ElementField, type ElementTransportOptions, elementTransport } from "./models/element-transport.js";
export * from "./models/epic/index.js";
export * from "./models/euler/index.js";
export * from "./models/fim/index.js";
export * from "./models/gme/index.js";
export * from "./models/hydrostatic/index.js";
export { type MeshTracer, type MeshTransportOptions, type MeshTransportScheme, meshTransport } from "./models/mesh-transport/transport.js";
export type { NormalModes } from "./models/mesh-water/normal-modes.js";
export type { MeshWaterOptions, MeshWaterScheme } from "./models/mesh-water/options.js";
export { type MeshShallowWater, type TruncationError, meshShallowWater } from "./models/mesh-water/water.js";
export type { Grid, Model, StartDate, Variable } from "./models/model.js";
export * from "./models/nested/index.js";
export { type AdaptivePlumeOptions, adaptivePlume } from "./models/plume/adaptive/adaptive-plume.js";
export type { MissingPolicy } from "./models/plume/gaps.js";
export type { PlumeAdaptation, PlumeOptions } from "./models/plume/options.js";
export { plume } from "./models/plume/plume.js";
export { type Plume3dOptions, plume3d } from "./models/plume/plume-3d.js";
export { type Wind, type WindFrame, analyticJet } from "./models/plume/wind.js";
export { type WindGridOptions, windGrid } from "./models/plume/wind-grid.js";
export { type Predictor, type ShallowWaterOptions, shallowWater } from "./models/shallow-water.js";
export type { FlowOptions } from "./models/transport/flow.js";
export type { SourceScheme } from "./models/transport/sources.js";
export { type TransportField, type TransportOptions, transport } from "./models/transport/transport.js";

export type { Addition } from "./simulation/additions.js";
export { type RunOptions, type Simulation, type SimulationOptions, simulation } from "./simulation/simulation.js";
export type { Snapshot } from "./simulation/snapshot.js";

export * from "./assimilation/index.js";

export type { FileInput } from "./io/bytes.js";
export { loadCheckpoint, saveCheckpoint } from "./io/checkpoint.js";
export { readGmsh } from "./io/elements/read-gmsh.js";
export { terrainOn } from "./io/elements/terrain.js";
export { writeVtu } from "./io/elements/vtu.js";
export { readFile, removeFile, writeFile } from "./io/files.js";
export { type IcosahedralOptions, icosahedralMesh } from "./io/mesh/icosahedral.js";
export { readMesh } from "./io/mesh/read-mesh.js";
export { type WriteMeshOptions, writeMesh } from "./io/mesh/write-mesh.js";
export { type NetcdfFile, type NetcdfVariable, openNetcdf } from "./io/netcdf/file.js";
export { type ObservationFileOptions, readObservations } from "./io/observations/read-observations.js";
export { type Output, type OutputOptions, netcdfOutput } from "./io/output.js";
export { type AnalysisOptions, readAnalysis } from "./io/read-analysis.js";
export { readSounding } from "./io/sounding/read-sounding.js";
export type { Terrain, TerrainFile } from "./io/terrain/raster.js";
export { type TerrainOptions, openTerrain, readTerrain } from "./io/terrain/read-terrain.js";
export { type Ground, type PlacementOptions, groundOnGrid, terrainOnGrid } from "./io/terrain/resample.js";
export type { WindOptions } from "./io/wind/options.js";
export { type FileWind, readWind } from "./io/wind/read-wind.js";

export { type PlotOptions, plot } from "./plot/plot.js";

export { type CaseSummary, listCases, readCase, runCase, showCase, verify } from "./cases/index.js";
export type { Case } from "./cases/registry.js";
export type { RunCaseOptions, RunResult } from "./cases/run.js";
export type { Settings } from "./cases/settings.js";
export type { CheckResult, VerifyOptions } from "./cases/verify.js";
