// The identifiers of IEEE 1159.3 that Sagitta uses, under the standard's names: tagNameDS is
// tag::kNameDS, and ID_PHASE_AN is id::kPhaseAn.
#pragma once

#include "pqdif/guid.hpp"

namespace pqdif {

constexpr Guid kRecordSignature = guid("4a111440-e49f-11cf-9900-505144494600");

namespace tag {

// Records
constexpr Guid kContainer = guid("89738606-f1c3-11cf-9d89-0080c72e70a3");
constexpr Guid kRecDataSource = guid("89738619-f1c3-11cf-9d89-0080c72e70a3");
constexpr Guid kRecMonitorSettings = guid("b48d858c-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kRecObservation = guid("8973861a-f1c3-11cf-9d89-0080c72e70a3");

// Container
constexpr Guid kVersionInfo = guid("89738607-f1c3-11cf-9d89-0080c72e70a3");
constexpr Guid kFileName = guid("89738608-f1c3-11cf-9d89-0080c72e70a3");
constexpr Guid kCreation = guid("89738609-f1c3-11cf-9d89-0080c72e70a3");
constexpr Guid kApplication = guid("89738623-f1c3-11cf-9d89-0080c72e70a3");
constexpr Guid kCompressionStyleID = guid("8973861b-f1c3-11cf-9d89-0080c72e70a3");
constexpr Guid kCompressionAlgorithmID = guid("8973861c-f1c3-11cf-9d89-0080c72e70a3");

// Data source
constexpr Guid kDataSourceTypeID = guid("b48d8581-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kVendorID = guid("b48d8582-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kVersionDS = guid("b48d8586-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kNameDS = guid("b48d8587-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kOwnerDS = guid("b48d8588-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kLocationDS = guid("b48d8589-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kEffective = guid("62f28183-f9c4-11cf-9d89-0080c72e70a3");
constexpr Guid kChannelDefns = guid("b48d858d-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kOneChannelDefn = guid("b48d858e-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kChannelName = guid("b48d8590-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kPhaseID = guid("b48d8591-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kQuantityTypeID = guid("b48d8592-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kQuantityMeasuredID = guid("c690e872-f755-11cf-9d89-0080c72e70a3");
constexpr Guid kSeriesDefns = guid("b48d8598-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kOneSeriesDefn = guid("b48d859a-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kValueTypeID = guid("b48d859c-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kQuantityUnitsID = guid("b48d859b-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kQuantityCharacteristicID = guid("3d786f9e-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kStorageMethodID = guid("b48d85a1-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kSeriesNominalQuantity = guid("0fa118c8-cb4a-11d2-b30b-fe25cb9a1760");

// Monitor settings
constexpr Guid kTimeInstalled = guid("3d786f85-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kUseCalibration = guid("62f28180-f9c4-11cf-9d89-0080c72e70a3");
constexpr Guid kUseTransducer = guid("62f28181-f9c4-11cf-9d89-0080c72e70a3");
constexpr Guid kNominalFrequency = guid("0fa118c3-cb4a-11d2-b30b-fe25cb9a1760");
constexpr Guid kChannelSettingsArray = guid("62f28182-f9c4-11cf-9d89-0080c72e70a3");
constexpr Guid kOneChannelSetting = guid("3d786f9a-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kChannelDefnIdx = guid("b48d858f-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kTriggerTypeID = guid("62f28184-f9c4-11cf-9d89-0080c72e70a3");
constexpr Guid kTriggerLowLow = guid("5b12f430-ff54-11d3-b968-0050da2b1f4d");
constexpr Guid kTriggerLow = guid("62f28185-f9c4-11cf-9d89-0080c72e70a3");
constexpr Guid kTriggerHigh = guid("62f28186-f9c4-11cf-9d89-0080c72e70a3");

// Observation
constexpr Guid kObservationName = guid("3d786f8a-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kTimeCreate = guid("3d786f8b-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kTimeStart = guid("3d786f8c-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kTriggerMethodID = guid("3d786f8d-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kTimeTriggered = guid("3d786f8e-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kChannelTriggerIdx = guid("3d786f8f-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kObservationSerial = guid("3d786f90-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kDisturbanceCategoryID = guid("b48d8597-f5f5-11cf-9d89-0080c72e70a3");
constexpr Guid kChannelInstances = guid("3d786f91-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kOneChannelInst = guid("3d786f92-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kCharactMagnitude = guid("2747d443-2bd0-11d2-ae42-0060083a2628");
constexpr Guid kCharactDuration = guid("2747d444-2bd0-11d2-ae42-0060083a2628");
constexpr Guid kSeriesInstances = guid("3d786f93-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kOneSeriesInstance = guid("3d786f94-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kSeriesBaseQuantity = guid("3d786f95-f76e-11cf-9d89-0080c72e70a3");
constexpr Guid kSeriesValues = guid("3d786f99-f76e-11cf-9d89-0080c72e70a3");

}  // namespace tag

namespace id {

constexpr uint32_t kCompStyleRecordlevel = 2;
constexpr uint32_t kCompAlgZlib = 1;

constexpr Guid kDsTypeMeasure = guid("e6b51730-f747-11cf-9d89-0080c72e70a3");
constexpr Guid kVendorNone = guid("e6b51701-f747-11cf-9d89-0080c72e70a3");

constexpr uint32_t kPhaseNone = 0;
constexpr uint32_t kPhaseAn = 1;
constexpr uint32_t kPhaseBn = 2;
constexpr uint32_t kPhaseCn = 3;
constexpr uint32_t kPhaseAb = 5;
constexpr uint32_t kPhaseBc = 6;
constexpr uint32_t kPhaseCa = 7;
constexpr uint32_t kPhaseRes = 8;
constexpr uint32_t kPhaseGeneral1 = 19;  // 2 to 12 follow

constexpr Guid kQtMagdurtime = guid("67f6af8d-f753-11cf-9d89-0080c72e70a3");
constexpr uint32_t kQmVoltage = 1;
constexpr uint32_t kQmCurrent = 2;
constexpr uint32_t kQmStatus = 17;
constexpr uint32_t kQuNone = 0;
constexpr uint32_t kQuSeconds = 2;
constexpr uint32_t kQuVolts = 6;
constexpr uint32_t kQuAmps = 7;
constexpr uint32_t kQuHertz = 15;
constexpr uint32_t kQuPercent = 19;
constexpr Guid kQcNone = guid("a6b31adf-b451-11d1-ae17-0060083a2628");
constexpr Guid kQcRms = guid("a6b31ae5-b451-11d1-ae17-0060083a2628");
constexpr Guid kQcInstantaneous = guid("a6b31add-b451-11d1-ae17-0060083a2628");
constexpr Guid kQcFrequency = guid("07ef68af-9ff5-11d2-b30b-006008b37183");
constexpr Guid kQcTotalThd = guid("a6b31aec-b451-11d1-ae17-0060083a2628");
constexpr Guid kQcS2s1 = guid("a6b31ae8-b451-11d1-ae17-0060083a2628");
constexpr Guid kQcStatus = guid("b82b5c83-55c7-11d5-a4b3-444553540000");

constexpr Guid kSeriesValueTypeTime = guid("c690e862-f755-11cf-9d89-0080c72e70a3");
constexpr Guid kSeriesValueTypeVal = guid("67f6af97-f753-11cf-9d89-0080c72e70a3");
constexpr Guid kSeriesValueTypeDuration = guid("c690e863-f755-11cf-9d89-0080c72e70a3");
constexpr uint32_t kSeriesMethodValues = 1;

constexpr uint32_t kTrigLow = 1;
constexpr uint32_t kTrigHigh = 2;
constexpr uint32_t kTriggerMethChannel = 1;

constexpr Guid kDisturb1159None = guid("67f6af8f-f753-11cf-9d89-0080c72e70a3");
constexpr Guid kDisturb1159Transient = guid("67f6af90-f753-11cf-9d89-0080c72e70a3");
constexpr Guid kDisturb1159Shortdur = guid("67f6af91-f753-11cf-9d89-0080c72e70a3");
constexpr Guid kDisturb1159Imbalance = guid("dd56ef77-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159Powerfreqvariation = guid("dd56ef7e-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159Voltagefluctuation = guid("67f6af93-f753-11cf-9d89-0080c72e70a3");
constexpr Guid kDisturb1159WavedistortHarmonic = guid("dd56ef79-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159WavedistortInterharmonic = guid("dd56ef7a-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159ShortdurInstantSag = guid("dd56ef6a-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159ShortdurMomentSag = guid("dd56ef6e-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159ShortdurTempSag = guid("dd56ef72-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159LongdurSag = guid("dd56ef75-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159ShortdurInstantSwell = guid("dd56ef6b-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159ShortdurMomentSwell = guid("dd56ef6f-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159ShortdurTempSwell = guid("dd56ef73-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159LongdurSwell = guid("dd56ef76-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159ShortdurMomentInterrupt = guid("dd56ef6d-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159ShortdurTempInterrupt = guid("dd56ef71-7edd-11d2-b30a-00609789d193");
constexpr Guid kDisturb1159LongdurInterrupt = guid("dd56ef74-7edd-11d2-b30a-00609789d193");

}  // namespace id
}  // namespace pqdif
